import { roundUp } from '../../base/bytes.ts';
import { bytesOf, type Request, type WasmCode } from './thread.ts';

const PAGE_BYTES = 65536;
/** Blocks start this far apart at least, so that a vector can be read or written past the end of one. */
const MARGIN_BYTES = 64;

type Globals<Exports> = NonNullable<Request<Exports>['globals']>;

/** A small Wasm module on the calling thread, for work that takes no longer than sending its data would. */
export class LocalModule<Exports> {
  readonly heapStart: number;
  /** As in `WasmThread`. */
  top: number;

  constructor(readonly exports: Exports & { memory: WebAssembly.Memory; heapStart(): number }) {
    this.top = this.heapStart = exports.heapStart();
  }

  /** Views of it end with the next allocation. */
  get buffer(): ArrayBuffer {
    return this.exports.memory.buffer;
  }

  allocate(bytes: number): number {
    const address = roundUp(this.top, MARGIN_BYTES);
    this.top = address + bytes + MARGIN_BYTES;
    const missing = this.top - this.buffer.byteLength;
    if (missing > 0) this.exports.memory.grow(Math.ceil(missing / PAGE_BYTES));
    return address;
  }

  allocateZeros(bytes: number): number {
    const address = this.allocate(bytes);
    new Uint8Array(this.buffer, address, bytes).fill(0);
    return address;
  }

  upload({ buffer, byteOffset, byteLength }: ArrayBufferView): number {
    const address = this.allocate(byteLength);
    new Uint8Array(this.buffer).set(new Uint8Array(buffer, byteOffset, byteLength), address);
    return address;
  }

  set(globals: Globals<Exports>): void {
    for (const [name, value] of Object.entries(globals)) this.global(name).value = value;
  }

  get(name: keyof Globals<Exports> & string): number {
    return this.global(name).value;
  }

  private global(name: string): WebAssembly.Global {
    return (this.exports as unknown as Record<string, WebAssembly.Global>)[name];
  }
}

/** An instance lasts until the garbage collector wants its memory. */
const instances = new Map<string, WeakRef<object> | undefined>();

/** Undefined where Wasm cannot start, as under `ulimit -v`. The caller must then do without. */
export function localModule<Exports>(code: WasmCode<Exports>): LocalModule<Exports> | undefined {
  const kept = instances.get(code);
  if (!kept && instances.has(code)) return undefined;
  let module = kept?.deref() as LocalModule<Exports> | undefined;
  try {
    module ??= new LocalModule(new WebAssembly.Instance(new WebAssembly.Module(bytesOf(code))).exports as never);
  } catch {}
  instances.set(code, module && new WeakRef(module));
  return module;
}

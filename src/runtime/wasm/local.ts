import { roundUp } from '../../base/bytes.ts';
import { bytesOf, CACHE_LINE_BYTES, type Request, type Response, type WasmCode } from './thread.ts';

const PAGE_BYTES = 65536;

/** The part of a `Request` that a module on the calling thread takes too. */
export type ShortRequest<Exports> = Pick<Request<Exports>, 'globals' | 'writes' | 'calls' | 'reads'>;

/** A `WasmThread`, or a `LocalModule`, which answers at once. */
export interface Module<Exports> {
  top: number;
  allocate(label: string, bytes: number): number;
  request(request: ShortRequest<Exports>): Response | Promise<Response>;
}

type AnyExports = Record<string, WebAssembly.Global & ((...parameters: unknown[]) => number)> & {
  memory: WebAssembly.Memory;
};

const modules = new Map<string, WebAssembly.Module>();
/** An instance that is released lasts until the garbage collector wants its memory. */
const spares = new Map<string, WeakRef<object>>();
let hasFailed = false;

/** A small Wasm module on the calling thread, for work that takes less time than starting a thread. */
export class LocalModule<Exports> implements Module<Exports> {
  top: number;

  private constructor(
    private readonly code: string,
    private readonly exports: AnyExports,
  ) {
    this.top = exports.heapStart();
  }

  /** An instance with nothing allocated. Undefined where Wasm cannot start, as under `ulimit -v`. */
  static take<Exports>(code: WasmCode<Exports>): LocalModule<Exports> | undefined {
    const spare = spares.get(code)?.deref() as LocalModule<Exports> | undefined;
    spares.delete(code);
    if (spare || hasFailed) return spare;
    try {
      const module = modules.get(code) ?? new WebAssembly.Module(bytesOf(code));
      modules.set(code, module);
      return new LocalModule(code, new WebAssembly.Instance(module).exports as AnyExports);
    } catch {
      hasFailed = true;
      return undefined;
    }
  }

  /** Offers it to the next `take`. */
  release(): void {
    this.top = this.exports.heapStart();
    spares.set(this.code, new WeakRef(this));
  }

  allocate(_label: string, bytes: number): number {
    const address = roundUp(this.top, CACHE_LINE_BYTES);
    this.top = address + bytes;
    return address;
  }

  request({ globals = {}, writes = [], calls = [], reads = [] }: ShortRequest<Exports>): Response {
    const { exports } = this;
    const missing = this.top - exports.memory.buffer.byteLength;
    if (missing > 0) exports.memory.grow(Math.ceil(missing / PAGE_BYTES));
    const { buffer } = exports.memory;
    for (const [name, value] of Object.entries(globals)) exports[name].value = value;
    for (const [address, data] of writes)
      new Uint8Array(buffer).set(new Uint8Array(data.buffer, data.byteOffset, data.byteLength), address);
    const returned = calls.map(([name, ...parameters]) => exports[name as string](...parameters));
    const ranges = reads.map((range) => (range.length === 1 ? new Uint32Array(buffer, range[0], 2) : range));
    return { returned, read: ranges.map(([address, bytes]) => buffer.slice(address, address + bytes)) };
  }
}

/** Gives each array a block. Returns their addresses, and the writes that fill them. */
export function placeArrays<Name extends string>(
  module: Pick<Module<unknown>, 'allocate'>,
  label: string,
  arrays: Record<Name, ArrayBufferView>,
) {
  const blocks = Object.entries<ArrayBufferView>(arrays).map(([name, data]) => {
    return { name, data, address: module.allocate(label, data.byteLength) };
  });
  return {
    at: Object.fromEntries(blocks.map(({ name, address }) => [name, address])) as Record<Name, number>,
    writes: blocks.map(({ address, data }) => [address, data] as const),
  };
}

/** Goes on from an answer: at once, unless it is a promise. */
export function whenDone<Answer, Value>(answer: Answer | Promise<Answer>, next: (answer: Answer) => Value) {
  return answer instanceof Promise ? answer.then(next) : next(answer);
}

import { formatBytes, roundUp } from '../../base/bytes.ts';
import { DeviceError, InputError } from '../../base/errors.ts';
import { ReusableWorker } from './workers.ts';

/** Wasm addresses have 32 bits; the margin keeps address arithmetic from wrapping. */
export const THREAD_MEMORY_BYTES = 2 ** 32 - 2 ** 24;
const NO_ADDRESSES =
  'A CPU thread cannot reserve its memory. Under ulimit -v, start Node with --disable-wasm-trap-handler.';
export const CACHE_LINE_BYTES = 64;
const UPLOAD_BYTES = 2 ** 21;
/** A worker frees a module's memory only when it next collects garbage, so one with more is not used again. */
const REUSED_BYTES = 2 ** 26;

/** A `.wasm` import: the module as base64, with the types of its exports. It must export `heapStart`. */
export type WasmCode<Exports> = string & { readonly exports?: Exports };

type AnyExports = Record<string, (...parameters: (number | bigint)[]) => number>;

/** The name of an exported function, then its arguments. */
export type Call<Exports> = {
  [Name in keyof Exports]: Exports[Name] extends (...parameters: infer P) => unknown ? readonly [Name, ...P] : never;
}[keyof Exports];

/** Its parts are done in the order of the fields. */
export interface Request<Exports = AnyExports> {
  /** A module from assembler.ts. */
  extension?: Uint8Array;
  globals?: { readonly [Name in keyof Exports as Exports[Name] extends number ? Name : never]?: number };
  writes?: readonly (readonly [address: number, data: ArrayBufferView])[];
  calls?: readonly Call<Exports>[];
  /** Called until the share of its work that it returns is 1, or negative. */
  repeated?: Call<Exports>;
  lastCalls?: readonly Call<Exports>[];
  /** Copies into shared memory, from which another thread's `writes` can take it without the host. */
  shares?: readonly (readonly [address: number, shared: Uint8Array])[];
  /** A range, or the address at which the kernel has left one as two words. */
  reads?: readonly (readonly [address: number, bytes: number] | readonly [rangeAt: number])[];
}

export interface Response {
  returned: number[];
  read: ArrayBuffer[];
}

type Reply = (Response & { memoryBytes: number }) | { progress: number } | { failure: string; outOfMemory: boolean };

const modules = new Map<string, Promise<WebAssembly.Module>>();

/** One instance of a Wasm module on a worker of its own. The host lays out its memory, as it would a GPU's. */
export class WasmThread<Exports = AnyExports> {
  /** The end of what is allocated. Setting it back to an earlier value frees what came after, without clearing it. */
  top = 0;
  private readonly waiting: {
    resolve(response: Response): void;
    reject(error: Error): void;
    onProgress?(share: number): void;
  }[] = [];
  private readonly own = ReusableWorker.take({
    onMessage: (reply) => this.settle(reply as Reply),
    onError: (error) => this.fail(error),
  });
  private readonly shared = new Map<number, Uint32Array>();
  private failure?: Error;
  /** As of the last reply; Infinity after one that failed. */
  private memoryBytes = 0;
  private stopped?: Promise<void>;

  private constructor() {}

  static async start<Exports = AnyExports>(code: WasmCode<Exports>): Promise<WasmThread<Exports>> {
    const module = modules.get(code) ?? WebAssembly.compile(bytesOf(code));
    modules.set(code, module);
    const thread = new WasmThread<Exports>();
    [thread.top] = (await thread.send({ module: await module, calls: [['heapStart']] })).returned;
    return thread;
  }

  /** The address of a new block, which starts a cache line. `label` says what it holds, in a user's words. */
  allocate(label: string, bytes: number): number {
    const address = roundUp(this.top, CACHE_LINE_BYTES);
    if (address + bytes > THREAD_MEMORY_BYTES) {
      throw new InputError(
        `With ${label}, a CPU thread needs ${formatBytes(address + bytes)}, and its limit is ` +
          `${formatBytes(THREAD_MEMORY_BYTES)}. Use a smaller network or model.`,
      );
    }
    this.top = address + bytes;
    return address;
  }

  /** Allocates a block and copies `data` there. */
  async upload(label: string, data: ArrayBufferView): Promise<number> {
    const address = this.allocate(label, data.byteLength);
    await this.write(address, data);
    return address;
  }

  /** Copies in pieces, so that no third copy of a large array exists. The host fills one while the thread takes another. */
  async write(address: number, data: ArrayBufferView): Promise<void> {
    // New memory costs more than the copy, so two shared buffers take turns.
    const isStaged = CAN_SHARE_MEMORY && data.byteLength > 2 * UPLOAD_BYTES;
    const staging = isStaged ? new SharedArrayBuffer(2 * UPLOAD_BYTES) : undefined;
    let last: Promise<unknown> | undefined;
    for (let done = 0; done < data.byteLength; done += UPLOAD_BYTES) {
      const piece = new Uint8Array(data.buffer, data.byteOffset + done, Math.min(UPLOAD_BYTES, data.byteLength - done));
      const staged = staging && new Uint8Array(staging, done % staging.byteLength, piece.length);
      staged?.set(piece);
      const earlier = last;
      last = this.request({ writes: [[address + done, staged ?? piece]] });
      last.catch(() => {});
      await earlier;
    }
    await last;
  }

  /** Lets the kernel read an array, through assembly/shared/shared-arrays.ts, in place of any that had this id. */
  async share(id: number, data: Uint32Array): Promise<void> {
    const copy = sharedCopy(data);
    if (this.shared.get(id) === copy) return;
    this.shared.set(id, copy);
    await this.send({ sharedArray: { id, data: copy } });
  }

  /** Requests are served in order. The data to write is copied before this returns, unless it is shared. */
  request({ writes = [], ...rest }: Request<Exports>, onProgress?: (share: number) => void): Promise<Response> {
    const copies = writes.map(([at, data]) => [at, isShared(data) ? data : copyOf(data)] as const);
    const owned = copies.flatMap(([, data]) => (isShared(data) ? [] : [data.buffer as ArrayBuffer]));
    return this.send({ ...rest, bytes: this.top, writes: copies }, owned, onProgress);
  }

  /** Calls one exported function, and resolves with what it returns. */
  async call(...call: Call<Exports> & readonly unknown[]): Promise<number> {
    return (await this.request({ calls: [call] })).returned[0];
  }

  async read(address: number, words: number): Promise<Uint32Array> {
    return new Uint32Array((await this.request({ reads: [[address, 4 * words]] })).read[0]);
  }

  /** Ends the thread at once; requests in flight reject. */
  stop(): Promise<void> {
    const isReusable = !this.failure && this.waiting.length === 0 && this.memoryBytes <= REUSED_BYTES;
    this.fail(new Error('The CPU thread was stopped.'));
    this.stopped ??= isReusable ? Promise.resolve(this.own.release()) : this.own.worker.stop();
    return this.stopped;
  }

  private send(message: object, transfer: ArrayBuffer[] = [], onProgress?: (share: number) => void): Promise<Response> {
    if (this.failure) return Promise.reject(this.failure);
    return new Promise((resolve, reject) => {
      this.own.worker.post(message, transfer);
      this.waiting.push({ resolve, reject, onProgress });
      this.own.worker.setBusy(true);
    });
  }

  private settle(reply: Reply): void {
    if (this.failure) return;
    if ('progress' in reply) {
      this.waiting[0].onProgress?.(reply.progress);
      return;
    }
    const caller = this.waiting.shift();
    this.own.worker.setBusy(this.waiting.length > 0);
    this.memoryBytes = 'failure' in reply ? Infinity : reply.memoryBytes;
    if (!('failure' in reply)) caller?.resolve(reply);
    else if (!reply.outOfMemory) caller?.reject(new DeviceError(`A CPU thread failed: ${reply.failure}`, 'internal'));
    else if (this.top === 0) caller?.reject(new DeviceError(NO_ADDRESSES, 'memory'));
    else
      caller?.reject(new DeviceError(`A CPU thread cannot get ${formatBytes(this.top)}. Use fewer threads.`, 'memory'));
  }

  private fail(error: Error): void {
    this.failure ??= error;
    for (const { reject } of this.waiting.splice(0)) reject(error);
  }
}

export function bytesOf(code: string): Uint8Array<ArrayBuffer> {
  const text = atob(code);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

/** Browsers allow it only on pages that are cross-origin isolated. */
export const CAN_SHARE_MEMORY = typeof SharedArrayBuffer !== 'undefined';

/** Smaller arrays are quicker to read from a thread's own memory, and take little of it. */
const LEAST_SHARED_BYTES = 2 ** 22;
/** Each lasts while a thread has it, and then until the garbage collector wants its memory. */
const sharedCopies = new WeakMap<Uint32Array, WeakRef<Uint32Array>>();

/** Whether threads should read one copy of an array, which must never change, or each have their own. */
export function isWorthSharing(data: Uint32Array): boolean {
  return CAN_SHARE_MEMORY && data.byteLength >= LEAST_SHARED_BYTES;
}

function sharedCopy(data: Uint32Array): Uint32Array {
  let copy = sharedCopies.get(data)?.deref();
  if (!copy) {
    copy = new Uint32Array(new SharedArrayBuffer(data.byteLength));
    copy.set(data);
    sharedCopies.set(data, new WeakRef(copy));
  }
  return copy;
}

function isShared({ buffer }: ArrayBufferView): boolean {
  return CAN_SHARE_MEMORY && buffer instanceof SharedArrayBuffer;
}

/** Posting a view would copy the whole buffer behind it twice. A copy of its own can be handed over. */
function copyOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array<ArrayBuffer> {
  return new Uint8Array(buffer, byteOffset, byteLength).slice();
}

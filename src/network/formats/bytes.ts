import { platform } from '#platform';
import { InputError } from '../../base/errors.ts';

/** A file's content, with a name for messages. A browser's `File` serves as it is. */
export type NamedData =
  | Blob
  | {
      readonly name: string;
      readonly data: string | ArrayBuffer | Uint8Array | Blob | ReadableStream<Uint8Array> | AsyncIterable<Uint8Array>;
    };

/** Readers work on pieces of this size, whose strings are small enough for the heap to reuse their memory. */
const PIECE = 2 ** 16;

/** A stream of bytes whose start can be looked at before it is read. */
export class Bytes implements AsyncIterable<Uint8Array> {
  private readonly source: AsyncIterator<Uint8Array>;
  private ahead: Uint8Array = new Uint8Array(0);

  constructor(
    chunks: AsyncIterable<Uint8Array>,
    private readonly signal?: AbortSignal,
  ) {
    this.source = chunks[Symbol.asyncIterator]();
  }

  /** The next `length` bytes, or all that are left, without taking them. */
  async peek(length: number): Promise<Uint8Array> {
    const parts = [this.ahead];
    for (let size = this.ahead.length; size < length; ) {
      const chunk = await this.pull();
      if (!chunk) break;
      parts.push(chunk);
      size += chunk.length;
    }
    this.ahead = concatenate(parts);
    return this.ahead.subarray(0, length);
  }

  /** Fills `target`; false if the stream ends first. */
  async readInto(target: Uint8Array): Promise<boolean> {
    for (let filled = 0; filled < target.length; ) {
      const chunk = await this.take(target.length - filled);
      if (!chunk) return false;
      target.set(chunk, filled);
      filled += chunk.length;
    }
    return true;
  }

  async *[Symbol.asyncIterator]() {
    for (let chunk = await this.take(PIECE); chunk; chunk = await this.take(PIECE)) yield chunk;
  }

  async close(): Promise<void> {
    await this.source.return?.();
  }

  private async take(most: number): Promise<Uint8Array | undefined> {
    this.signal?.throwIfAborted();
    const chunk = this.ahead.length ? this.ahead : await this.pull();
    if (chunk) this.ahead = chunk.subarray(most);
    return chunk?.subarray(0, most);
  }

  private async pull(): Promise<Uint8Array | undefined> {
    const { done, value } = await this.source.next();
    if (done || value instanceof Uint8Array) return done ? undefined : value;
    throw new InputError('A stream must give bytes (Uint8Array). Open it without an encoding.', 'network.source');
  }
}

export function concatenate(parts: readonly Uint8Array[]): Uint8Array {
  const filled = parts.filter((part) => part.length > 0);
  if (filled.length === 1) return filled[0];
  const whole = new Uint8Array(filled.reduce((sum, part) => sum + part.length, 0));
  let position = 0;
  for (const part of filled) {
    whole.set(part, position);
    position += part.length;
  }
  return whole;
}

export function isNamedData(source: unknown): source is NamedData {
  return source instanceof Blob || 'data' in Object(source);
}

export function nameOf(source: string | NamedData): string {
  if (typeof source === 'string') return source === '-' ? 'standard input' : source;
  return ('name' in source && source.name) || 'the data';
}

export async function* chunksOf(source: string | NamedData): AsyncGenerator<Uint8Array> {
  if (typeof source === 'string') return yield* platform.readFile(source);
  const data = 'data' in source ? source.data : source;
  if (typeof data === 'string') yield new TextEncoder().encode(data);
  else if (data instanceof Uint8Array) yield data;
  else if (data instanceof ArrayBuffer) yield new Uint8Array(data);
  else if (data instanceof Blob) yield* streamChunks(data.stream());
  else if (data instanceof ReadableStream) yield* streamChunks(data);
  else if (Symbol.asyncIterator in Object(data)) yield* data;
  else throw new InputError(`${nameOf(source)}: data must be text, bytes, a Blob or a stream.`, 'network.source');
}

/** Safari's streams are not iterable. */
export async function* streamChunks(stream: ReadableStream<Uint8Array>): AsyncGenerator<Uint8Array> {
  const reader = stream.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    // A stream that has failed rejects this too, with the error that is already on its way.
    await reader.cancel().catch(() => {});
  }
}

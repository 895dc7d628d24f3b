import { InputError } from '../../index.ts';
import type { Message, Reply, Request } from './protocol.ts';
import { Session } from './session.ts';
import { TASKS } from './tasks.ts';

const cancellers = new Map<number, AbortController>();
let queue = Promise.resolve();

self.onmessage = ({ data }: MessageEvent<Message>) => {
  if ('cancel' in data) return cancellers.get(data.id)?.abort();
  const canceller = new AbortController();
  cancellers.set(data.id, canceller);
  queue = queue.then(() => serve(data.id, data.request, canceller.signal));
};

async function serve(id: number, request: Request, signal: AbortSignal): Promise<void> {
  const say = (reply: Reply) => postMessage({ id, reply });
  try {
    signal.throwIfAborted();
    say({ kind: 'done', result: await TASKS[request.task](new Session(request, signal, say)) });
  } catch (error) {
    const message = error instanceof Error ? error.message : String(error);
    say({ kind: 'failed', message, field: error instanceof InputError ? error.field : undefined });
  } finally {
    cancellers.delete(id);
  }
}

import { InputError } from '../base/errors.ts';
import { type Backend, type BackendOptions, openBackend } from '../engine/backend.ts';

export interface BackendChoice extends Omit<BackendOptions, 'backend'> {
  /** A name, or a backend that is open already and is left open. */
  backend?: BackendOptions['backend'] | Backend;
}

export function checkBackendChoice({ backend = 'auto', threads }: BackendChoice): void {
  if (typeof backend === 'string' && !['auto', 'webgpu', 'cpu'].includes(backend)) {
    throw new InputError(`\`backend\` is "${backend}". Choose from auto, webgpu, cpu.`, 'backend');
  }
  if (threads === undefined) return;
  if (backend !== 'auto' && backend !== 'cpu') {
    const target = backend === 'webgpu' ? 'the webgpu backend' : 'a backend that is open already';
    throw new InputError(`\`threads\` has no effect on ${target}. Leave it out.`, 'threads');
  }
  if (!(Number.isInteger(threads) && threads >= 1)) {
    throw new InputError(`\`threads\` is ${threads}. Give a whole number, 1 or more.`, 'threads');
  }
}

/** Does `work` on the chosen backend, and closes that afterwards if it was opened for it. */
export async function withBackend<T>(choice: BackendChoice, work: (backend: Backend) => Promise<T>): Promise<T> {
  checkBackendChoice(choice);
  const { backend } = choice;
  if (typeof backend === 'object') return work(backend);
  const opened = await openBackend({ ...choice, backend });
  try {
    return await work(opened);
  } finally {
    opened.close();
  }
}

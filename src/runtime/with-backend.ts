import { platform } from '#platform';
import { InputError } from '../base/errors.ts';
import { type Backend, type BackendOptions, openBackend } from './backend.ts';
import { Failover } from './failover.ts';
import { ReusableWorker } from './wasm/workers.ts';

export interface BackendChoice extends Omit<BackendOptions, 'backend'> {
  /** A name, or a backend that is open already and is left open. */
  backend?: BackendOptions['backend'] | Backend;
}

export function checkBackendChoice({ backend = 'auto', threads, adapter }: BackendChoice): void {
  if (typeof backend === 'string' && !['auto', 'webgpu', 'cpu'].includes(backend)) {
    throw new InputError(`\`backend\` is "${backend}". Choose from auto, webgpu, cpu.`, 'backend');
  }
  if (adapter !== undefined && backend !== 'auto' && backend !== 'webgpu') {
    const target = backend === 'cpu' ? 'the cpu backend' : 'a backend that is open already';
    throw new InputError(`\`adapter\` has no effect on ${target}. Leave it out.`, 'adapter');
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

/** Starts what the chosen backend is sure to need, in the background. */
export function prepareBackend({ backend = 'auto', adapter }: BackendChoice): void {
  const name = typeof backend === 'object' ? backend.name : backend;
  if (name === 'cpu' || (name === 'auto' && !adapter && !platform.mayHaveGpu())) ReusableWorker.prepare();
}

/** Opens the chosen backend, under the care of a `Failover`, which the caller closes. */
export async function openFailover(choice: BackendChoice, onNote?: (text: string) => void): Promise<Failover> {
  checkBackendChoice(choice);
  const { backend, threads, adapter, limits } = choice;
  if (typeof backend === 'object') return new Failover(backend, false, onNote);
  const opened = await openBackend({ backend, threads, adapter, limits });
  if (opened.name === 'cpu' && opened.fallbackReason && platform.mayHaveGpu()) {
    onNote?.(`Running on the CPU. ${opened.fallbackReason}`);
  }
  return new Failover(opened, true, onNote);
}

/** Does `work` on the chosen backend, from the start again if the device fails, and closes what it opened. */
export async function withBackend<T>(
  choice: BackendChoice & { onNote?(text: string): void },
  work: (backend: Backend) => Promise<T>,
): Promise<T> {
  const failover = await openFailover(choice, choice.onNote);
  try {
    return await failover.attempt(work);
  } finally {
    failover.close();
  }
}

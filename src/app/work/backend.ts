import { type Backend, DeviceError, InputError, openBackend } from '../../index.ts';
import type { Reply } from './protocol.ts';

const GPU_TRIES = 2;

let kept: { choice: unknown; backend: Backend; reason?: string } | undefined;

/** Does `work` on the chosen backend. If the device is lost it starts again on a new one, and at last on the CPU. */
export async function onBackend<T>(
  choice: unknown,
  say: (reply: Reply) => void,
  work: (backend: Backend) => Promise<T>,
): Promise<T> {
  for (let tries = 1; ; tries++) {
    if (!kept || kept.choice !== choice) {
      close();
      kept = { choice, ...(await open(choice)) };
    }
    const { backend, reason } = kept;
    say({ kind: 'backend', backend: { name: backend.name, adapter: backend.adapter, reason } });
    try {
      return await work(backend);
    } catch (error) {
      if (!(error instanceof DeviceError && error.kind === 'lost')) throw error;
      close();
      if (tries < GPU_TRIES) say({ kind: 'note', text: 'The GPU device was lost, so the work began again.' });
      else kept = { choice, backend: await openBackend({ backend: 'cpu' }), reason: 'The GPU device keeps failing' };
    }
  }
}

async function open(choice: unknown = 'auto'): Promise<{ backend: Backend; reason?: string }> {
  if (choice !== 'auto' && choice !== 'webgpu' && choice !== 'cpu') {
    throw new InputError(`There is no backend "${choice}". Choose auto, webgpu or cpu.`, 'backend');
  }
  // The rest of the library's message is a remedy for the command line.
  const cause = (message?: string) => message?.split('. ')[0];
  try {
    const backend = await openBackend({ backend: choice });
    return { backend, reason: backend.name === 'cpu' ? cause(backend.fallbackReason) : undefined };
  } catch (error) {
    if (!(error instanceof DeviceError)) throw error;
    return { backend: await openBackend({ backend: 'cpu' }), reason: cause(error.message) };
  }
}

function close(): void {
  kept?.backend.close();
  kept = undefined;
}

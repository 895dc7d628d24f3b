import { type Backend, DeviceError, InputError, openBackend } from '../../index.ts';
import type { Reply } from './protocol.ts';

let kept: { choice: unknown; backend: Backend; reason?: string } | undefined;

/** Does `work` on the chosen backend. The library recovers from a lost device; the next work gets a new one. */
export async function onBackend<T>(
  choice: unknown,
  say: (reply: Reply) => void,
  work: (backend: Backend) => Promise<T>,
): Promise<T> {
  if (!kept || kept.choice !== choice || (kept.backend.name === 'webgpu' && kept.backend.gpu.isLost)) {
    close();
    kept = { choice, ...(await open(choice)) };
  }
  const { backend, reason } = kept;
  say({ kind: 'backend', backend: { name: backend.name, adapter: backend.adapter, reason } });
  return work(backend);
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

/** How long an interrupted command may take to tidy up. */
const GRACE_MS = 3000;

const controller = new AbortController();
let isCatching = false;

/** Aborted by Ctrl-C or SIGTERM, once `catchInterruptions` has been called. */
export const interruption = controller.signal;

/**
 * From now on a signal lets the command tidy up. Until then it ends the process at once: a listener would have to
 * wait for work that never yields, such as generating a large network.
 */
export function catchInterruptions(): void {
  if (isCatching) return;
  isCatching = true;
  for (const signal of ['SIGINT', 'SIGTERM'] as const) {
    // A second signal finds no listener, and ends the process at once.
    process.once(signal, () => {
      controller.abort();
      setTimeout(() => process.exit(1), GRACE_MS).unref();
    });
  }
}

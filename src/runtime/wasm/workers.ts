// A worker takes longer to start than a small job takes to run. So one that is done waits a moment for the next job.
import { platform } from '#platform';
import type { Worker } from '../../platform/platform.ts';
import source from './worker.js?raw';

const SPARE_MILLISECONDS = 1000;

interface Listener {
  onMessage(message: unknown): void;
  onError(error: Error): void;
}

const spares: ReusableWorker[] = [];

/** A worker that runs worker.js, for one `WasmThread` after another. */
export class ReusableWorker {
  readonly worker: Worker;
  private listener?: Listener;
  private timer?: ReturnType<typeof setTimeout>;

  private constructor() {
    this.worker = platform.startWorker(
      source.replace(/^\/\/.*/, ''),
      (message) => this.listener?.onMessage(message),
      (error) => (this.listener ? this.listener.onError(error) : this.retire()),
    );
  }

  static take(listener: Listener): ReusableWorker {
    const own = spares.pop() ?? new ReusableWorker();
    clearTimeout(own.timer);
    own.listener = listener;
    return own;
  }

  /** Lets a first worker start while the host does something else. */
  static prepare(): void {
    if (spares.length === 0) new ReusableWorker().release();
  }

  /** It must have no request in flight. */
  release(): void {
    this.listener = undefined;
    this.worker.post({ isReleased: true }, []);
    this.worker.setBusy(false);
    this.timer = setTimeout(() => this.retire(), SPARE_MILLISECONDS);
    // Only Node's timers have this, which lets the process end.
    this.timer.unref?.();
    spares.push(this);
  }

  private retire(): void {
    if (spares.includes(this)) spares.splice(spares.indexOf(this), 1);
    this.worker.stop();
  }
}

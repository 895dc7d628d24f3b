import { formatNumber } from '../../base/format.ts';
import { fieldAt } from '../../base/json.ts';
import { duration } from '../ui/format.ts';
import type { BackendFacts } from '../work/protocol.ts';
import type { Task } from '../work/use-task.ts';

/** What is going on, on which hardware, with Stop or a way to run again. */
export function Status({ task, storedName, onRun }: { task: Task; storedName?: string; onRun(): void }) {
  const { phase, fraction } = task;
  // A result names the backend that finished it, which differs if a device was lost.
  const ended = task.stale ? undefined : (fieldAt(task.result, 'backend') as BackendFacts | undefined);
  const backend = ended ? { ...task.backend, ...ended } : task.backend;
  const isRunning = phase === 'running';
  const startLabel = phase === 'idle' && !storedName ? 'Start' : 'Run again';
  return (
    <div class="status" data-phase={storedName ? 'stored' : phase}>
      <span class="doing" role={isRunning ? undefined : 'status'}>
        {storedName ? `Stored result ${storedName}` : doing(task)}
      </span>
      {backend && (
        <span class="adapter">
          {backend.name === 'cpu' ? 'CPU' : 'WebGPU'}: {backend.adapter}
          {backend.reason && ` (${backend.reason})`}
        </span>
      )}
      <button
        type="button"
        class={startLabel === 'Start' ? 'primary' : undefined}
        onClick={isRunning ? task.stop : onRun}
      >
        {isRunning ? 'Stop' : startLabel}
      </button>
      {isRunning && <progress aria-label="Progress" value={fraction ?? 0} />}
    </div>
  );
}

function doing({ phase, fraction, secondsLeft, seconds = 0, result, stale }: Task): string {
  const count = stale ? undefined : fieldAt(result, 'runs');
  const runs = typeof count === 'number' ? `${formatNumber(count)} ${count === 1 ? 'run' : 'runs'}` : undefined;
  switch (phase) {
    case 'idle':
      return 'Ready';
    case 'running':
      if (fraction === undefined) return 'Preparing…';
      return `${Math.floor(100 * fraction)}%${secondsLeft === undefined ? '' : `, ${duration(secondsLeft)} left`}`;
    case 'done':
      return `${runs ?? 'Done'} in ${duration(seconds)}`;
    case 'stopped':
      return runs ? `Stopped after ${runs}` : 'Stopped';
    case 'failed':
      return 'Not run';
  }
}

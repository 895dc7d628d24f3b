import {
  type BenchmarkRow,
  benchmark,
  diffuse,
  InputError,
  influence,
  type Result,
  simulate,
  sweep,
  threshold,
} from '../../index.ts';
import { historyOf } from './history.ts';
import { identify } from './identify.ts';
import type { Reply, Request } from './protocol.ts';
import { Session } from './session.ts';

/** An ensemble comes in several batches, none of them huge, so that its curves appear early. */
const LEAST_BATCHES = 4;
const MOST_BATCH_RUNS = 4096;

/** What a worker can be asked to do. Each is a call of the library. */
const TASKS = {
  simulate: simulateWithOverlays,
  threshold: (session) => session.callWithSpec(threshold),
  sweep: (session) => session.callWithSpec(sweep),
  influence: (session) => session.call(influence),

  async diffuse(session) {
    const { signal, onProgress, request } = session;
    return diffuse(await session.network(), { ...request.options, signal, onProgress });
  },

  benchmark({ request, signal, onProgress, onPartial }) {
    const rows: BenchmarkRow[] = [];
    const onRow = (row: BenchmarkRow) => {
      rows.push(row);
      onPartial({ rows });
    };
    return benchmark({ ...request.options, signal, onProgress, onRow });
  },

  picture: async (session) => (await import('./layout.ts')).pictureOf(await session.network()),
  history: historyOf,
  identify: ({ request }) => identify(request.files?.[0] as File),
} satisfies Record<string, (session: Session) => Promise<unknown>>;

export type TaskName = keyof typeof TASKS;

export function perform(request: Request, signal: AbortSignal, say: (reply: Reply) => void): Promise<unknown> {
  return TASKS[request.task](new Session(request, signal, say));
}

/** A theory that does not apply costs only its own curve, with a note that says why. */
async function simulateWithOverlays(session: Session): Promise<Result> {
  const { scenario, options } = session.request;
  const batchRuns = Math.min(MOST_BATCH_RUNS, Math.ceil(Number(scenario.runs ?? 1024) / LEAST_BATCHES));
  try {
    return await session.call(simulate, { ...options, batchRuns });
  } catch (error) {
    if (!(error instanceof InputError && options.theory)) throw error;
    const result = await session.call(simulate, { ...options, batchRuns, theory: undefined });
    session.onNote(`No theory is drawn. ${error.message}`);
    return result;
  }
}

import { createEngine } from '../../engine/create-engine.ts';
import { openBackend } from '../../index.ts';
import { openScenario } from '../../scenario/open.ts';
import { prepareJob } from '../../scenario/prepare.ts';
import { resolveR0 } from '../../theory/r0.ts';
import type { Session } from './session.ts';

/** Every move of one run, in order of time. */
export interface History {
  readonly stateNames: readonly string[];
  readonly isDiscrete: boolean;
  readonly end: number;
  readonly initial: Uint8Array;
  readonly times: Float64Array;
  readonly nodes: Uint32Array;
  readonly states: Uint8Array;
  readonly infectors: Int32Array;
}

export async function historyOf(session: Session): Promise<History> {
  const open = resolveR0(await openScenario({ ...session.request.scenario, network: await session.network() }));
  const job = prepareJob(open);
  const run = Number(session.request.options.run);
  const engine = createEngine(await openBackend({ backend: 'cpu', threads: 1 }), open.network, open.scenario.time);
  const trace = await engine.trace(job, run, session.signal).finally(() => engine.close());
  const initial = new Uint8Array(open.network.nodeCount);
  const { nodes, states } = job.place(run);
  for (const [at, node] of nodes.entries()) initial[node] = states[at];
  const stateNames = open.model.states.map(({ name }) => name);
  return { ...trace, initial, stateNames, isDiscrete: open.scenario.time === 'discrete', end: trace.times.at(-1) ?? 0 };
}

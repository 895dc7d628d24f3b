import { type Replay, replay, type ScenarioInput } from '../../index.ts';
import type { Session } from './session.ts';

/** What the player needs of a replay. The picture has the labels. */
export type History = Omit<Replay, 'labels'>;

/** A run is the same on every backend, and one alone is quickest on the CPU. */
export async function historyOf(session: Session): Promise<History> {
  const { request, signal } = session;
  const scenario = { ...request.scenario, network: await session.network() } as ScenarioInput;
  const { labels, ...history } = await replay(scenario, { ...request.options, backend: 'cpu', threads: 1, signal });
  return history;
}

import { InputError } from '../base/errors.ts';
import { formatNumber } from '../base/format.ts';
import { nodeIndices } from '../network/labels.ts';
import type { Network } from '../network/network.ts';
import { scheduleOf } from './interventions.ts';
import { type Restriction, recordCount, type Travel } from './job.ts';
import { populationsOf } from './populations.ts';
import type { Scenario } from './schema.ts';
import type { StartGroup } from './start.ts';
import type { RestrictionSettings } from './travel-schema.ts';

const DEFAULT_WATCHED = 8;
const MAX_CURVE_POINTS = 2_000_000;

/** A scenario's `travel` block, for the engine. */
export function prepareTravel(
  { travel: settings, until = 0, every }: Scenario,
  network: Network,
  start: readonly StartGroup[],
): Travel | undefined {
  if (!settings) return undefined;
  const { travellers, contacts, initialCases, restrictions = [], places } = settings;
  const late = restrictions.findIndex(({ from }) => from !== undefined && from >= until);
  if (late >= 0) {
    const field = `travel.restrictions.${late}`;
    throw new InputError(`\`${field}\` has no effect: the runs end at ${until}. Start it earlier.`, field);
  }
  const { ofPlace: populations, total } = populationsOf(settings, network);
  const shares = start.flatMap(({ state, share }) => (share === undefined ? [] : [{ state, share }]));
  if (shares.reduce((sum, { share }) => sum + share, 0) > 1 - 1e-12) {
    throw new InputError('The shares in `initial` leave nobody to be infected. Keep their sum below 100%.', 'initial');
  }
  const chosen = Array.isArray(places)
    ? nodeIndices(network, places, 'travel.places')
    : byInterest(populations, originsOf(start)).slice(0, places === 'all' ? undefined : DEFAULT_WATCHED);
  const watched = Uint32Array.from(new Set(chosen));
  const points = watched.length * recordCount(until, every);
  if (points > MAX_CURVE_POINTS) {
    throw new InputError(
      `The curves of places would have ${formatNumber(points)} points, and the limit is ` +
        `${formatNumber(MAX_CURVE_POINTS)}. Name fewer in \`travel.places\`, or make \`every\` larger.`,
      'travel.places',
    );
  }
  return {
    populations,
    travellers,
    contacts,
    initialCases,
    shares,
    restrictions: restrictions.map((each, index) =>
      restrictionOf(each, `travel.restrictions.${index}`, network, total),
    ),
    watched,
  };
}

/** The places where every run starts; none if any are drawn at random. */
export function originsOf(start: readonly StartGroup[]): number[] {
  return start.every(({ nodes, count }) => nodes || count === 0) ? start.flatMap(({ nodes = [] }) => nodes) : [];
}

/** A few origins, then the largest places first. */
function byInterest(populations: Uint32Array, origins: readonly number[]): number[] {
  const largest = [...populations.keys()].sort((a, b) => populations[b] - populations[a]);
  return [...new Set([...origins.slice(0, DEFAULT_WATCHED / 2), ...largest])];
}

function restrictionOf(settings: RestrictionSettings, field: string, network: Network, people: number): Restriction {
  const { factor, places } = settings;
  const schedule = scheduleOf(settings, field, people);
  const nodes = places && new Uint8Array(network.nodeCount);
  if (nodes) for (const node of nodeIndices(network, places, `${field}.places`)) nodes[node] = 1;
  return { factor, nodes, ...schedule };
}

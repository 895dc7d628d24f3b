import { InputError } from '../../base/errors.ts';
import { Purpose, randomKey } from '../../base/random.ts';
import type { SpontaneousTransition } from '../../model/dynamics.ts';
import { periodQuantile } from '../../model/period.ts';
import { RULES } from '../../model/rules.ts';
import { incoming, type Network } from '../../network/network.ts';
import { timeSpan } from '../../network/temporal.ts';
import { pack } from '../../runtime/layout.ts';
import { type Job, recordCount } from '../../scenario/job.ts';
import { type Arcs, shares, staticArcs, type Weights, weightsOf } from './arcs.ts';
import { type Clock, ContinuousClock, StepClock, splitTicks } from './clock.ts';
import { type ContactList, contactList } from './contact-list.ts';
import { stepHazard } from './hazards.ts';
import { Phase, Settings, Susceptible } from './layout.ts';
import { quantileTable, toLog } from './logarithms.ts';
import { isInterruptible, type Process, processesOf, sourcesOf, susceptibility } from './processes.ts';
import { seasonBins } from './seasons.ts';
import { TableWriter } from './tables.ts';

/** The `Settings` on which shaders are specialised. Continuous SI, SIR and SEIR need none but `weighted`. */
type Feature =
  'weighted' | 'repeats' | 'thinning' | 'stepped' | 'twoPhase' | 'wakes' | 'queuesTriggers' | 'temporal' | 'byStep';

/** In discrete time with reinfection, stays of up to this many mean waits draw by row, which needs no order within a step. */
export const ROW_STAY = 16;
/** Where only the first attempt on an arc is drawn, a row never costs more than its arcs would. */
const ANY_STAY = 2 ** 30;

/** A job in whole numbers, as both backends read it. */
export interface CompiledJob {
  readonly job: Job;
  readonly network: Network;
  readonly arcs: Arcs;
  readonly clock: Clock;
  readonly features: Readonly<Record<Feature, boolean>>;
  readonly settings: Uint32Array;
  readonly tables: Int32Array;
  /** Undefined without a horizon. */
  readonly recordCount?: number;
}

/** Gives what `make` made the last time that this key was asked for, so that the jobs of a study share their arcs. */
export type Remember = <Value>(kind: 'weights' | 'arcs', key: string, make: () => Value) => Value;

export function compile(job: Job, network: Network, remember: Remember): CompiledJob {
  const { dynamics, interventions = [], groups, until, every, timing } = job;
  const processes = processesOf(job, network);
  const ungated = dynamics.transitions.filter(
    (transition): transition is SpontaneousTransition =>
      transition.kind === 'spontaneous' && !processes.some((own) => own.transition === transition),
  );
  const { key, convert } = weightConversion(processes, network);
  const weights = remember('weights', key, () => weightsOf(network, convert?.()));
  const { interruptible, reinfects, ...traits } = traitsOf(job, processes);
  const { stepped, twoPhase, wakes } = traits;
  const clock = stepped
    ? new StepClock(job, twoPhase ? Phase.attempt - 1 : 2 ** 32 - 1)
    : continuousClock(job, network, weights, processes, ungated);
  const boundaries = interventions.flatMap((own) => [own.from, own.until]).filter(Number.isFinite);
  if (until === undefined && boundaries.some((time) => clock.ticks(time) > clock.horizon)) {
    throw new InputError('An intervention starts or ends later than a run can last without `until`. Set it.', 'until');
  }
  const list =
    timing &&
    remember('arcs', `${key} ${timing.unit} ${clock.ticksPerUnit}`, () =>
      contactList(network, weights, timing.unit, stepped ? undefined : clock.ticksPerUnit),
    );
  const arcs = list ?? remember('arcs', key, () => staticArcs(network, weights));
  const byStep = stepped && !traits.thinning && !arcs.isWeighted && !list;
  const features = { ...traits, weighted: arcs.isWeighted, temporal: list !== undefined, byStep };

  const seasons = seasonBins(job, clock);
  const writer = new TableWriter(job, network, weights, clock, processes, ungated, seasons.factors);
  const readsSources = wakes || processes.some(({ method }) => method === 'one-source');
  const incomingOffsetsAt = writer.add(readsSources ? incoming(network).offsets : []);
  const incomingAt = writer.add(readsSources ? incoming(network).neighbours : []);
  const needsOutgoing = wakes && network.directed;
  const settings = pack(Settings, {
    ...features,
    ...listSettings(job, clock, list),
    horizon: splitTicks(clock.horizon),
    key: randomKey(job.seed, Purpose.continuousNode).subarray(0, 2),
    recordStep: splitTicks(clock.recordStep >> 32n),
    recordFraction: Number(clock.recordStep & 0xffff_ffffn),
    tallyShift: clock.tallyShift,
    openEnded: until === undefined,
    interruptible,
    logRowStay: toLog(byStep && !traits.repeats ? ANY_STAY : stepped && reinfects ? ROW_STAY : 1),
    seasonShift: seasons.shift,
    lastSeason: seasons.factors.length - 1,
    talliesNodes: Boolean(job.tallyNodes),
    layerCount: network.layerNames?.length ?? 0,
    nodeCount: network.nodeCount,
    arcCount: arcs.neighbours.length,
    stateCount: dynamics.states.length,
    defaultState: dynamics.defaultState,
    interventionCount: interventions.length,
    groupCount: groups?.count ?? 0,
    exponentialAt: writer.add(quantileTable({ kind: 'exponential', mean: 1 }, 1)),
    logDegreesAt: writer.add(arcs.logDegrees),
    statesAt: writer.add(...dynamics.states.map((_, state) => writer.state(state))),
    processesAt: writer.add(...processes.map((process) => writer.process(process))),
    interventionsAt: writer.add(...interventions.map((intervention) => writer.intervention(intervention))),
    switchWords: writer.switchWords,
    groupsAt: writer.add(groups?.ofNode ?? []),
    incomingOffsetsAt,
    incomingAt,
    outgoingOffsetsAt: needsOutgoing ? writer.add(network.offsets) : incomingOffsetsAt,
    outgoingAt: needsOutgoing ? writer.add(network.neighbours) : incomingAt,
  });
  const records = until === undefined ? undefined : recordCount(until, every);
  return { job, network, arcs, clock, features, settings, tables: writer.finish(), recordCount: records };
}

function traitsOf({ dynamics, interventions = [], seasonality }: Job, processes: readonly Process[]) {
  const stepped = dynamics.time === 'discrete';
  const wakes = processes.some(({ method }) => method === 'response');
  const thinning =
    wakes || processes.some(({ method }) => method === 'one-source') || interventions.length > 0 || !!seasonality;
  const interruptible = processes.flatMap(sourcesOf).some((state) => isInterruptible(processes, state));
  const canReturn = (process: Process) =>
    process.transition.from === process.transition.to ||
    susceptibility(dynamics, processes, process).some((when) => when !== Susceptible.now && when !== Susceptible.never);
  // One phase will do if no transition in a step can change what another attempt of that step finds.
  const isChained = processes.some(({ transition }) => isInterruptible(processes, transition.to));
  const twoPhase = stepped && (thinning || interruptible || isChained);
  const reinfects = processes.some(canReturn);
  const repeats = interruptible || thinning || twoPhase || reinfects;
  const queuesTriggers = interventions.some(
    ({ trigger }) => trigger && (stepped || trigger.groups || trigger.duration),
  );
  return { stepped, wakes, thinning, interruptible, twoPhase, repeats, reinfects, queuesTriggers };
}

/** What the arcs' weights are for these processes, with a name for it. */
function weightConversion(processes: readonly Process[], network: Network) {
  if (processes.some(({ method }) => method === 'shares')) return { key: 'shares', convert: () => shares(network) };
  const alongArcs = processes.filter(({ method }) => method === 'arcs');
  const isProbability = ({ transition }: Process) =>
    'rule' in transition && RULES[transition.rule.kind].weights === 'probability';
  if (!alongArcs.some(isProbability)) return { key: 'plain' };
  const { rate } = alongArcs[0].transition;
  if (
    alongArcs.some(
      (own) => !isProbability(own) || own.transition.rate !== rate || own.multiple > 1 || own.interventions.length > 0,
    )
  ) {
    throw new InputError(
      'With events, the edge-probability rule needs one rate for all transitions, and no factors. Use the independent rule.',
      'rule',
    );
  }
  return {
    key: `probability ${rate}`,
    convert: () => (arc: number) => stepHazard(rate * (network.weights?.[arc] ?? 1)),
  };
}

function listSettings({ timing }: Job, clock: Clock, list?: ContactList) {
  const { unitShift = 0, units = 0, longestPiece = 1, lengthsAt = 0, sharesAt = 0 } = list ?? {};
  const period = BigInt(units) << BigInt(32 - unitShift);
  const start = typeof timing?.start === 'number' ? clock.ticks(timing.start) % period : 0n;
  return {
    ...{ unitShift, longestPiece, lengthsAt, sharesAt },
    period: splitTicks(period),
    listStart: splitTicks(start),
    listRepeats: Boolean(timing?.repeat),
    randomStarts: timing?.start === 'random' ? units : 0,
    logPieceScale: toLog(2 ** unitShift / longestPiece),
  };
}

function continuousClock(
  job: Job,
  network: Network,
  weights: Weights,
  processes: readonly Process[],
  ungated: readonly SpontaneousTransition[],
): Clock {
  const { length, meanDuration } = timeSpan(network);
  const { unit = 1 } = job.timing ?? {};
  // Few of the contacts in a row of a temporal network are on at once.
  const rowWeight = job.timing ? Math.max(...weights.greatest) : weights.greatestRow;
  const wait = (transition: Process['transition']) => {
    if (transition.kind === 'contact') return 1 / (transition.rate * (rowWeight || Number(!!transition.rule.response)));
    return 1 / (transition.nodeRates?.reduce((most, rate) => Math.max(most, rate), 0) ?? transition.rate);
  };
  const shortest = Math.min(
    job.timing ? meanDuration / unit : Infinity,
    ...ungated.map(wait),
    ...processes.filter(({ transition }) => transition.kind === 'contact').map(({ transition }) => wait(transition)),
    ...job.dynamics.states.map(({ period }) => (period && periodQuantile(period, 0.75)) || Infinity),
  );
  const shortestEver = Math.min(shortest, ...processes.map(({ transition, multiple }) => wait(transition) / multiple));
  return new ContinuousClock(job, shortest, shortestEver, job.timing ? length / unit : 0);
}

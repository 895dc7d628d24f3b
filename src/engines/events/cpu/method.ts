import type { Dynamics } from '../../../model/dynamics.ts';
import { periodQuantile } from '../../../model/period.ts';
import { isWorthSharing } from '../../../runtime/wasm/thread.ts';
import type { Arcs } from '../arcs.ts';
import { type CompiledJob, ROW_STAY } from '../compile.ts';
import { stepHazard } from '../hazards.ts';
import { CpuMethod } from './layout.ts';

const MAX_BUCKETS = 4096;
/** Within this many steps, no node has more stays than its word can count. */
const MAX_STEPS = 2 ** 20;
/** Above this, the mean wait is shorter than `LONGEST_STEP_WAIT`. */
const LEAST_STEP_RATE = 1e-7;
/** Less likely than the longest stay that a 32-bit word can draw. */
const NEVER_DRAWN = 2 ** -35;
/** Runs in lockstep: the most, and the most bytes for their nodes and for their counts by step. */
const MAX_LOCKSTEP_RUNS = 128;
const LOCKSTEP_NODE_BYTES = 2 ** 20;
const LOCKSTEP_STEP_BYTES = 2 ** 24;
/** The most attempts that a typical case makes within one bucket of time. With more, many cases are drawn twice. */
const BUCKET_ATTEMPTS = 2;

const NO_BUCKETS = { bucketCount: 0, bucketShift: 0, lockstepRuns: 0 };
const nodeBitsOf = ({ nodeCount }: CompiledJob['network']) => 32 - Math.clz32(nodeCount);
const powerOfTwo = (least: number) => 2 ** Math.ceil(Math.log2(least));

/** The quickest method that can run a batch of a job, with its fields of `CpuBatch`. */
export function methodOf(compiled: CompiledJob, tracing: boolean, runCount = 1) {
  const { job, features, network } = compiled;
  const isPlain = !features.weighted && !features.thinning && !network.layers && !job.tallyNodes && !job.groups;
  const contagion = isPlain && !tracing ? simpleContagion(job.dynamics) : undefined;
  const withBuckets = features.stepped ? stepLists : deltaStepping;
  const quickest = contagion && !features.temporal ? withBuckets(compiled, contagion, runCount) : undefined;
  const common = { ...NO_BUCKETS, nodeBits: nodeBitsOf(network) };
  if (quickest && quickest.bucketCount <= MAX_BUCKETS) return { ...common, ...quickest };
  return { ...common, method: contagion && !contagion.reinfects ? CpuMethod.firstPassage : CpuMethod.nextReaction };
}

/** The methods with buckets look up many arcs at a time, so threads can share a large network. */
export function readsSharedNeighbours({ neighbours }: Arcs, method: CpuMethod): boolean {
  return (method === CpuMethod.stepLists || method === CpuMethod.deltaStepping) && isWorthSharing(neighbours);
}

type Contagion = NonNullable<ReturnType<typeof simpleContagion>>;

function stepLists({ network, clock }: CompiledJob, { rate, longestStay, reinfects }: Contagion, runCount: number) {
  const lastStep = Number(clock.horizon >> 32n);
  if (rate < LEAST_STEP_RATE) return undefined;
  if (reinfects && ((longestStay + 2) * stepHazard(rate) >= ROW_STAY || lastStep >= MAX_STEPS)) return undefined;
  const nodeBits = nodeBitsOf(network);
  const fitting = reinfects
    ? Math.min(LOCKSTEP_NODE_BYTES / 8 / 2 ** nodeBits, LOCKSTEP_STEP_BYTES / 12 / lastStep)
    : LOCKSTEP_NODE_BYTES / 2 ** nodeBits;
  const lockstepRuns = Math.max(1, Math.floor(Math.min(fitting, MAX_LOCKSTEP_RUNS, runCount)));
  return { method: CpuMethod.stepLists, bucketCount: powerOfTwo(longestStay + 3), lockstepRuns };
}

function deltaStepping({ arcs, clock }: CompiledJob, { rate, longestStay, reinfects }: Contagion) {
  if (reinfects) return undefined;
  const width = Math.min(longestStay, BUCKET_ATTEMPTS / (rate * arcs.neighbourDegree)) * clock.ticksPerUnit;
  const bucketShift = Math.max(0, Math.min(61, Math.floor(Math.log2(width))));
  // Attempts come within the stay, and within the longest wait for the first on an arc.
  const longestDelay = Math.min(longestStay, -Math.log(NEVER_DRAWN) / rate) * clock.ticksPerUnit;
  return { method: CpuMethod.deltaStepping, bucketCount: powerOfTwo(longestDelay / 2 ** bucketShift + 3), bucketShift };
}

/** SIR or SIS, with a rate or a period of recovery: one infection by independent edges, and one way out of it. */
function simpleContagion({ states, transitions, defaultState, time }: Dynamics) {
  const infection = transitions.find((own) => own.kind === 'contact');
  const recovery = transitions.find((own) => own.kind !== 'contact');
  if (transitions.length !== 2 || !infection || !recovery) return undefined;
  const { from, to, by, rate, rule } = infection;
  const isChain = from === defaultState && by.join() === `${to}` && recovery.from === to && recovery.to !== to;
  const isOnlyCase = states.every(({ infected, period }, at) => infected === (at === to) && (!period || at === to));
  if (!isChain || !isOnlyCase || rule.kind !== 'independent' || !(rate > 1e-12)) return undefined;
  const { period } = states[to];
  const reinfects = recovery.to === from;
  if (recovery.kind === 'expiry')
    return period && { rate, reinfects, longestStay: periodQuantile(period, 1 - NEVER_DRAWN) };
  if (period || recovery.nodeRates || !(recovery.rate > 1e-12)) return undefined;
  const hazard = time === 'discrete' ? stepHazard(recovery.rate) : recovery.rate;
  return { rate, reinfects, longestStay: -Math.log(NEVER_DRAWN) / hazard };
}

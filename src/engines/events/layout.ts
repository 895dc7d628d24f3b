// Every block of memory that the host and a kernel both read, as records of 32-bit words: see src/runtime/layout.ts.
// AssemblyScript imports this file, so it holds only numbers. A time is two words of ticks, the low one first, and a
// `log` is a base-2 logarithm in fixed point.

/** The constants of a job. A field that ends in `At` or `End` is an index into the tables, where 0 means none. */
export enum Settings {
  horizon,
  /** The seed. */
  key = horizon + 2,
  recordStep = key + 2,
  /** The length of a contact list, after which it repeats or ends. */
  period = recordStep + 2,
  /** How far into the contact list every run starts. */
  listStart = period + 2,
  /** The remainder of the step between records, in 2^-32 of a tick. */
  recordFraction = listStart + 2,
  /** Times of first infection are summed in units of 2^this ticks. */
  tallyShift,
  /** Whether a transition past the horizon is an error. If not, no event past it is ever queued. */
  openEnded,
  weighted,
  /** Whether an attempt that fails may have to be made again. */
  repeats,
  /** Whether a source can leave its state earlier than was drawn, which cancels its queued attempts. */
  interruptible,
  /** Whether any attempt is thinned, by an intervention or by `Process.samplesSource`. */
  thinning,
  /** Discrete time: a step has 2^32 ticks, and the low word of an event's time is a `Phase`. */
  stepped,
  /** In discrete time: whether an attempt is decided within its step, and takes effect as a second event at the end. */
  twoPhase,
  /** Whether any process has a `Response`, so that a transition must wake the node's neighbours. */
  wakes,
  /** Whether a change in cases queues a `boundary`: for triggers in discrete time, and for those of groups. */
  queuesTriggers,
  /** A stay of up to 2^this mean waits on an arc draws its attempts by row, and a longer one by arc. */
  logRowStay,
  /** Whether attempts by row are trials in each step on each arc, which needs all arcs and all attempts to be alike. */
  byStep,
  temporal,
  listRepeats,
  /** If not 0, each run starts at one of this many units of the contact list, drawn uniformly. */
  randomStarts,
  /** A unit of the contact list is 2^(32 − this) ticks. */
  unitShift,
  /** The longest piece of a contact, in units. */
  longestPiece,
  /** Of 2^32 ÷ that length in ticks. */
  logPieceScale,
  /** Where the pieces' lengths and shares start in the arcs' data; 0 if they are all alike. */
  lengthsAt,
  sharesAt,
  /** Time has bins of 2^this ticks, up to `lastSeason`, for the seasons' factors. */
  seasonShift,
  lastSeason,
  talliesNodes,
  layerCount,
  nodeCount,
  arcCount,
  stateCount,
  defaultState,
  interventionCount,
  /** Of all `Switch`es together. */
  switchWords,
  groupCount,
  /** The quantile table of the exponential distribution with mean 1. */
  exponentialAt,
  logDegreesAt,
  statesAt,
  processesAt,
  interventionsAt,
  /** Each node's group. */
  groupsAt,
  /** The reversed network, for `Process.samplesSource` and `Process.response`. */
  incomingOffsetsAt,
  incomingAt,
  outgoingOffsetsAt,
  outgoingAt,
  WORDS,
}

// The tables: the model and the interventions.

export enum State {
  infected,
  exitsAt,
  exitsEnd,
  /** The indices of the processes whose attempts come from this state. */
  processesAt,
  processesEnd,
  WORDS,
}

/** One of the competing ways out of a state, whose times are drawn on entry. */
export enum Exit {
  kind,
  to,
  value,
  WORDS = value + 2,
}

export enum ExitKind {
  /** `value` is the log of the mean. */
  exponential,
  /** `value` is the index of a log of the mean for each node. */
  perNode,
  /** `value` is the index of a quantile table. */
  period,
  /** `value` is the length. */
  fixed,
  /** `value` is the probability, out of 2^32, that the period before leads here instead. */
  branch,
}

/** A Poisson process of attempts at one transition: see processes.ts. */
export enum Process {
  to,
  /** Of the wait between attempts, on the network's heaviest arc. */
  logMean,
  /** For each state, a `Susceptible`, plus `IS_SOURCE` if its nodes make the attempts. */
  rolesAt,
  /** Whether attempts go from a node to itself, and succeed only while an intervention is on. */
  isSpontaneous,
  /** Replaces `logMean` by one for each node. */
  logMeansAt,
  /** Whether an attempt counts only if its source is the one sampled among the target's sources. */
  samplesSource,
  /** Whether it supplies the part of the interventions' factor that is above 1. */
  isExcess,
  /** Of 2^32 ÷ its multiple of the transition's rate. */
  logScale,
  /** In discrete time or with seasons: the log of the factor, by [bin of time][set of its interventions that are on]. */
  factorsAt,
  /** The row of arcs of node 0. Each layer has rows of its own. */
  firstRow,
  /** 1 more than the layer that its infections are counted for, or 0. */
  layerTally,
  /** In discrete time, the lowest wins when several processes act on a node in one step. */
  phase,
  response,
  /** For each node: what `response` says. */
  responseAt,
  /** A whole weight for each incoming arc; with none, each counts 1. */
  sourceWeightsAt,
  /** The bit of a node's word that says that this process waits for a neighbour to change. */
  waitingBit,
  /** The indices of the interventions that act on it. */
  interventionsAt,
  interventionsEnd,
  WORDS,
}

/** How a node that makes attempts on itself turns m, the summed weight of its sources, into a chance of success. */
export enum Response {
  none,
  /** Entry m of the node's table, out of 2^32. */
  table,
  /** 1 if m is at least the node's number. */
  threshold,
  /** m / `WHOLE_WEIGHT`. */
  share,
}
export const WHOLE_WEIGHT = 1 << 30;

/** The order of events at one step. Below these come contact transitions, in the order of the model. */
export enum Phase {
  spontaneous = 200,
  campaign,
  expiry = 255,
  boundary,
  /** This bit is set in the time of an attempt that waits to be decided. */
  attempt = 512,
}

/** When an attempt could next succeed on a node, given the node's state. */
export enum Susceptible {
  now,
  afterStay,
  /** Not now, but an attempt may end the node's stay at any time. */
  anyTime,
  never,
}
export const IS_SOURCE = 4;

export enum Intervention {
  from,
  until = from + 2,
  /** How long it stays on once triggered; 0 if the cases decide. */
  duration = until + 2,
  /** Numbers of cases. */
  onAt = duration + 2,
  offBelow,
  logFactor,
  /** A bit for each node that it covers. With none, it covers all. */
  membersAt,
  /** Each node's group, from 1, if each group triggers for itself. */
  groupsAt,
  /** Among a run's switches: its own, or that of group 0. */
  switchAt,
  WORDS,
}

/** The state in a run of an intervention, or of one of its groups. */
export enum Switch {
  /** 0 while it is off. */
  onUntil,
  /** Of a group. */
  cases = onUntil + 2,
  WORDS,
}

/** A piece of a tabulated function: start + f × (slope + f × curve), for f in [0, 1). See logarithms.ts. */
export enum Parabola {
  start,
  slope,
  curve,
  WORDS,
}
/** The table of 2^x has 2^this pieces, and a quantile table has 2^this for each octave of probability. */
export const ANTILOG_BITS = 6;
export const QUANTILE_BITS = 5;
/** Binary places of a log. */
export const LOG_BITS = 23;
/** Stands for infinity. Two such logs and a random one add up without overflow. */
export const LOG_LIMIT = 100 << LOG_BITS;

/** The log of a mean wait from which a gap in steps could be too long to draw, so that `byStep` does not apply. */
export const LONGEST_STEP_WAIT = 56 << LOG_BITS;

// A run in progress.

/** `Purpose.continuousEdge` and `Purpose.continuousNode` of src/base/random.ts, which AssemblyScript cannot import. */
export const EDGE_PURPOSE = 7;
export const NODE_PURPOSE = 8;

/**
 * A node's word is 0 until its first transition. It holds its state XOR the default state, four flags, and from
 * `STAY_UNIT` up the number of its stay. That number keys its random stream.
 */
export const STATE_BITS = 63;
export const WAS_CASE = 64;
export const TOUCHED = 128;
/** Two of `Process.waitingBit`. */
export const WAITING = 768;
export const STAY_UNIT = 1024;

/** An event's tag holds a process or a state to enter, an `EventKind`, and the number of the stay that drew it. */
export const INDEX_BITS = 255;
export const KIND_BITS = 768;
export enum EventKind {
  stayEnd = 0,
  attempt = 256,
  /** The next attempt on its arc is drawn only once this one is due. */
  repeatingAttempt = 512,
  /** An intervention may turn on or off, for the group of the event's node. */
  boundary = 768,
}

/** What becomes of an attempt. */
export enum Outcome {
  accepted,
  rejected,
  /** Rejected, as every other on its arc will be until an intervention turns on or off. */
  blocked,
  /** `MAX_PICKS` samples found no source. It is queued again for the same instant, which keeps loops short. */
  undecided,
  /** Its chance is 0 until a neighbour changes. */
  waiting,
}
export const MAX_PICKS = 32;

// What a batch starts from, and what it returns.

/** A node that starts outside the default state. */
export enum Placement {
  node,
  state,
  WORDS,
}

/** Of one run. */
export enum Summary {
  peakTime,
  /** When the number of cases last changed. */
  lastChangeTime = peakTime + 2,
  peak = lastChangeTime + 2,
  finalSize,
  cases,
  /** How many it wrote. */
  records,
  WORDS,
}

/** Sums over the runs, for one node. */
export enum NodeTally {
  firstInfectionTime,
  runsInfected = firstInfectionTime + 2,
  infections,
  WORDS,
}

// Every layout that the host and the kernels share. AssemblyScript imports this file, so it holds only numbers.
//
// State is bit-sliced: [node][plane][vector]. A plane has one bit of a node's state for each run. In order, they are
// one for each source (a set of states that drives a contact transition), those that tell apart states with equal
// source bits, the timer, and whether the node was ever a case. Neighbours read only source planes, so only those are
// double-buffered; the others are private.

/** The runs in a vector of four words. Run r has lane r % LANES. */
export const LANES = 128;

/** How a transition reads its node's neighbours. */
export enum Method {
  none,
  /** Count the sources, and look the probability up by count. */
  count,
  /** Count the sources; one trial if they reach the node's threshold. */
  threshold,
  /** A trial on every arc from a source. */
  edges,
  /** Sample one neighbour by weight; one trial if it is a source. */
  sample,
}

/** Where the probability of a transition's own trial comes from. */
export enum Chance {
  certain,
  common,
  perNode,
  byCount,
}

/** How a state's timer is set on entry. */
export enum Timer {
  none,
  fixed,
  drawn,
}

/** The table buffer opens with a header for each vector. Tables follow. */
export enum Header {
  seedLow,
  seedHigh,
  /** The vector's first run, divided by LANES. */
  number,
  regimeCount,
  /** Its regimes follow. */
  WORDS,
}

/** The lanes of a vector that have the same interventions on, and the offset of their table. */
export enum Regime {
  lanes,
  table = 4,
  WORDS,
}

/** A table opens with an entry for each transition and then each state. Their data follow. */
export enum Entry {
  probability,
  /** From the table's start: probabilities by node, edge class or timer; thresholds by node; or digit tables. */
  data = 2,
  /** Of a state: the least value of its timer, and how many probabilities of a greater one are in its data. */
  leastTimer,
  timerCount,
  WORDS = 6,
}

/** A probability is a binary fraction of DIGITS digits, high word first. All ones stands for 1. */
export const PROBABILITY_WORDS = 2;
export const DIGITS = 64;
/** A timer's probabilities end with a guide table: how many lie above every number that starts with these bits. */
export const GUIDE_BITS = 8;
/**
 * Digit tables are [nibble of the count][digit]. Each is a truth table: that digit of the probability for all 16 values
 * of the nibble. Value v is bit 4 + v % 4 of byte v / 4, which makes each byte an offset into an array of vectors.
 */
export const NIBBLES = 8;

/** Puts a node of one run in a state. */
export enum Placement {
  node,
  /** The lane in the batch × PLACEMENT_STATES + the state. */
  laneAndState,
  WORDS,
}
export const PLACEMENT_STATES = 256;

/** Draws `count` nodes uniformly from those in the default state, in each of some runs: see `UniformStart`. */
export enum Draw {
  seedLow,
  seedHigh,
  purpose,
  /** Whether it starts a random stream, or goes on with that of the draw before. */
  startsStream,
  count,
  state,
  firstRun,
  firstLane,
  runCount,
  nodeCount,
  WORDS,
}

/** How to copy the lanes of a vector, as offsets in masks of four words. */
export enum Copy {
  kept,
  /** The lanes that others copy. */
  parents,
  /** For each lane, those that copy it. */
  children,
  MASKS = children + 128,
}

/** The tallies of a step. */
export enum Tally {
  visited,
  /** By [flow][lane], and then by [flow][group]. */
  flows,
}

/** What a flow does to a run's counts: the states that it leaves and enters, and what it adds to the cases and final size. */
export enum Flow {
  from,
  to,
  cases,
  firsts,
  WORDS,
}

/** The tallies of a node, over all runs. */
export enum NodeTally {
  infections,
  firstInfections,
  /** The sum of the times of first infection. */
  timeLow,
  timeHigh,
  WORDS,
}

// ---- Only on the CPU, which reads `Shape` as data: a record for each transition and then each state.

export enum Transition {
  from,
  to,
  round,
  method,
  chance,
  source,
  onExpiry,
  infects,
  WORDS,
}

export enum State {
  code,
  timer,
  infected,
  WORDS,
}

/** A node that sources have pushed their lanes to, in one vector: the two low planes of its counts. */
export enum Exposed {
  ones,
  twos = 4,
  node = 8,
  /** Its index by [node][vector]. */
  item,
  /** Whether a count has passed 3. */
  overflows,
  WORDS = 12,
}

/** A transition of the run that is traced. */
export enum TraceEvent {
  node,
  transition,
  WORDS,
}

/** The most vectors in a batch on a thread. */
export const THREAD_VECTORS = 8;
/** The nodes that are active in even steps, in odd steps, and that the batch has touched. */
export const NODE_SETS = 3;
export const BLOCK_NODES = 64;

// ---- Only on the GPU. Its uniforms are declared in webgpu/bindings.ts.

/** Some of a hub's arcs, which one thread reads. It is piece `index` of the hub's `count`. */
export enum Piece {
  first,
  end,
  index,
  count,
  WORDS,
}

/** With trials on arcs, the planes of a piece's result: see edges.wgsl. */
export enum Exposure {
  decided,
  reached,
  atRisk,
}

/** After these come the active list of one slab (`batch.list`) and each node's last active time (`batch.stamps`). */
export enum Activity {
  /** The last time at which every node is active. */
  all,
  /** The length of each slab's list. */
  counts,
}

export const MAX_TRIGGERS = 6;

/** What the device needs to switch the triggered interventions of one vector. */
export enum Triggers {
  /** The table with none on. Each set of those that are on, as bits, has one `tableWords` further than the last. */
  table,
  tableWords,
  /** The lanes that hold runs. */
  lanes,
  /** For each of `MAX_TRIGGERS` (an enum takes only literals): the lanes in which it is on, and its numbers of cases. */
  on = lanes + 4,
  onAt = on + 4 * 6,
  offBelow = onAt + 6,
  /** For each lane. */
  cases = offBelow + 6,
  WORDS = cases + 128,
}

/** The workgroup counts (x, y, z) of a slab's indirect dispatches. */
export enum Dispatch {
  step,
  tally = 4,
  WORDS = 8,
}

/** The most arcs that one thread reads, and nodes that it tallies: multiples of four that fit eight planes. */
export const PIECE_ARCS = 248;
export const STRIP_NODES = 252;
/** The most neighbours whose count fits four planes. */
export const LIGHT_DEGREE = 15;
/** The pieces that one thread merges, and the nodes that it scans for the active list. */
export const FAN_IN = 32;
export const COMPACT_NODES = 32;

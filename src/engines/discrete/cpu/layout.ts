// What the CPU's kernel shares with the passes that the host writes for it: see ../layout.ts.

/** A step takes this many nodes at a time, so that their rows stay in the first-level cache. */
export const CHUNK_NODES = 128;
/** A row has a vector for each node of a chunk. The padding keeps rows from competing for the same cache sets. */
export const ROW_BYTES = 16 * CHUNK_NODES + 64;
/** The rows of counts that each source has for each vector: one for each plane, least significant first, and a spare. */
export const COUNT_ROWS = 33;

/** The rows of a chunk. An item is one vector of one node, and is known by its offset in a row. */
export enum Row {
  /** A `Pass`. */
  pass,
  /** A word for each node of the chunk. */
  nodes,
  /** A word for each: the `Wake` bits of all its vectors. */
  wakes,
  /** A word for each node whose sources are to be counted: its item, and the addresses of its neighbours. */
  countedItems,
  neighbourStarts,
  neighbourEnds,
  /** A word for each item that has a trial to draw: that item, and its node. */
  listedItems,
  listedNodes,
  /** The lanes to decide, and then those whose digits have all been equal. */
  undecided,
  /** In a sparse step, the lanes that had any chance of a transition. */
  mayChange,
  /** A row for each digit of a block, by place in the list. */
  random,
  /** For each round, the lanes whose trial succeeded. */
  succeeded = random + 8,
  /** For each flow. Until the last pass it holds the lanes that try its transition. */
  flows = succeeded + 129,
  COUNT = flows + 129,
}

/** What a pass works on. Addresses and strides are in bytes, and are those of one vector. */
export enum Pass {
  /** The lanes of the regime, and those of the vector's earlier regimes. */
  lanes,
  earlierLanes = lanes + 4,
  table = earlierLanes + 4,
  /** Of the words in `Row.nodes`, or in the list that the pass goes through. */
  end,
  /** Node 0's first plane of each kind. */
  sources,
  sourceStride,
  privatePlanes,
  privateStride,
  /** From a node's source planes to those of the next step. */
  nextOffset,
  planeBytes,
  /** The first row of counts, and the stride from one source to the next. */
  counts,
  countStride,
  /** The digits to compare. */
  firstDigit,
  endDigit,
  WORDS,
}

/** An arc into a node of the chunk, where each has a trial of its own. */
export enum ChunkArc {
  /** The offset of its source's planes. */
  source,
  item,
  edgeClass,
  number,
  WORDS,
}

/** Why a sparse step makes a node active. */
export enum Wake {
  itself = 1,
  neighbours = 2,
}

/** Trials compare 4, 6 or 8 digits first, and then 4 at a time. */
export const FEWEST_FIRST_DIGITS = 4;
export const MOST_FIRST_DIGITS = 8;
export const BLOCK_DIGITS = 4;
/** Comparisons are specialised for so many tables at once, and for their first rounds and nibbles. */
export const SPECIAL_TABLES = 16;
export const SPECIAL_ROUNDS = 4;
export const SPECIAL_NIBBLES = 2;

/** Where the passes are in the thread's table of functions. Those with two forms have the dense one first. */
export enum Slot {
  count = 1,
  apply,
  /** By transition. */
  offer = apply + 2,
  /** By round. */
  enter = offer + 128,
  /** By [special table][round][nibble]. An enum takes only literals. */
  compare = enter + 2 * 128,
  COUNT = compare + 16 * 4 * 2,
}

/** For each special table: its offset, or 0, and a bit for each [round][nibble] that has a comparison of its own. */
export enum Special {
  table,
  trials,
  WORDS,
}

/** The arrays of a large network, which the threads share. */
export enum SharedArray {
  incoming,
  outgoing,
  edgeClasses,
}

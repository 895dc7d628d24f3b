// The records that only the CPU's kernel has: see ../layout.ts.

/** Every method gives the same runs. All but the first are quicker, and take only a simple contagion: see method.ts. */
export enum CpuMethod {
  nextReaction,
  firstPassage,
  stepLists,
  deltaStepping,
}

/** The batch, and the addresses of its arrays. */
export enum CpuBatch {
  firstRun,
  runCount,
  tracing,
  method,
  /** The buckets of a method that has them: a power of two, and more than any attempt lies ahead. */
  bucketCount,
  /** For `deltaStepping`: a bucket spans 2^this ticks. */
  bucketShift,
  /** For `stepLists`: the most runs that go at once. */
  lockstepRuns,
  /** The bits of a node's index. */
  nodeBits,
  tables,
  /** 0 if they are the shared array, which only the methods with buckets can read. */
  neighbours,
  offsets,
  arcData,
  nodes,
  /** Room for a list of the nodes that a run has changed. */
  touched,
  placements,
  summaries,
  nodeTallies,
  layerTallies,
  WORDS,
}

export const SHARED_NEIGHBOURS = 0;

/** All that an event needs of a node, in one cache line. An extra entry ends the last row of arcs. */
export enum CpuNode {
  stayEnd,
  word = stayEnd + 2,
  firstArc,
  WORDS,
}

/** The addresses and sizes of the arrays that grow as a batch runs. */
export enum CpuOutput {
  curves,
  curveBytes,
  groups,
  groupBytes,
  trace,
  traceBytes,
  WORDS,
}

/** One transition of a traced run. */
export enum TraceEntry {
  time,
  node = time + 2,
  state,
  infector,
  /** The run's place in the batch. */
  slot,
  WORDS,
}

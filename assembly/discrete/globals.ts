// The host sets these by name: see src/engines/discrete/cpu. A block that a job does not need has the address 0.

// The network, in compressed sparse row form. If the threads share it, a chunk's neighbours and edge classes are fetched.
export let nodeCount: usize;
export let inOffsets: usize;
export let inNeighbours: usize;
export let outOffsets: usize;
export let outNeighbours: usize;
export let fetchedNeighbours: usize;

// Blocks of memory.
export let sources: usize;
export let nextSources: usize;
export let privatePlanes: usize;
/** The sets of node-set.ts, and the size of each. */
export let nodeSetBytes: usize;
export let activeFlags: usize;
/** While starts are drawn: a bit for each node in one run, and a byte for each in eight. */
export let drawnNodes: usize;
export let drawnLanes: usize;
/** For push.ts: a list of nodes, `Exposed` records, and the offset of the record of each [node][vector]. */
export let nodeList: usize;
export let exposed: usize;
export let exposedCapacity: usize;
export let exposedIndex: usize;
/** For source-filter.ts: a bit for each node, and room for a chunk's neighbours. */
export let sourceBits: usize;
export let keptNeighbours: usize;
/** A chunk's rows of counts, by [source][vector]. */
export let counts: usize;
export let tables: usize;
/** `Special` records. */
export let specialTables: usize;
export let edgeClasses: usize;
/** `ChunkArc` records. */
export let chunkArcs: usize;
export let nodeGroups: usize;
export let nodeTallies: usize;
export let model: usize;
/** The tallies of steps go out here, and placements and copy masks come in. */
export let transfer: usize;
export let events: usize;

// The program.
export let sourcePlanes: usize;
export let statePlanes: usize;
export let timerPlanes: usize;
export let everPlanes: usize;
export let planeCount: usize;
export let transitionCount: usize;
export let flowCount: usize;
export let roundCount: usize;
export let groupCount: usize;
/** Whether an arc matters even if it comes from no source. */
export let samplesNeighbours: bool;
/** The contact transition, if sparse steps push; else −1. */
export let pushedTransition: i32;
export let headerWords: usize;
export let transitionPurpose: u32;
export let edgePurpose: u32;
export let periodPurpose: u32;

// The batch.
export let vectors: usize;
/** Bytes of one plane of one node. */
export let planeBytes: usize;
export let firstNode: usize;
export let endNode: usize;
export let tracedLane: usize;

export function setVectors(count: usize): void {
  vectors = count;
  planeBytes = 16 * count;
}

export function swapSources(): void {
  const old = sources;
  sources = nextSources;
  nextSources = old;
}

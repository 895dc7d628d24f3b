import type { Fields } from '../../runtime/layout.ts';
import * as L from './layout.ts';
import type { Program } from './program.ts';

/** The most placements in one call of `place`. */
export const MAX_PLACEMENTS = 2 ** 19;

export interface Steps {
  /** The time that the first step starts from. */
  readonly from: number;
  readonly count: number;
  /** Whether to track the active nodes, which may change state, and visit only those. It changes no result. */
  readonly sparse: boolean;
  /** Whether the active set is out of date, so that the first step must visit every node. */
  readonly stale: boolean;
  /** The share of the nodes that a sparse step is expected to visit. */
  readonly activeShare: number;
}

/** Holds the state of one batch on a GPU or a thread. Only calls of `advance` may overlap. */
export interface Stepper {
  readonly maxSteps: number;
  /** Whether placing nodes makes them and their neighbours the active set. */
  readonly activatesPlacements: boolean;
  /** A sparse step that visits more than this share of the nodes takes longer than a dense one. */
  readonly mostSparseShare?: number;
  /** Puts every node in the default state, in this many vectors. */
  reset(vectors: number): Promise<void>;
  writeTables(offset: number, words: Uint32Array): Promise<void>;
  /** Takes nodes out of the default state. It draws their periods, so the tables must be written first. */
  place(placements: Uint32Array, time: number): Promise<void>;
  /** The least number of placements for which `draw` is quicker than `place`; Infinity if it cannot be used. */
  readonly leastDrawn: number;
  /** Like `place` at time 0, for nodes that the stepper draws itself. Each record is a `Draw`, all for the same runs. */
  draw(draws: readonly Fields<typeof L.Draw>[], signal?: AbortSignal): Promise<void>;
  /** Has the stepper rewrite the regimes after each step, from a `Triggers` record for each vector. */
  writeTriggers?(words: Uint32Array): void;
  /** Gives lanes the state of others, timers included, as `copyMasks` says. The active set is stale afterwards. */
  copyLanes(masks: Uint32Array): Promise<void>;
  /** The tallies of each step, one after another. */
  advance(steps: Steps, signal?: AbortSignal): Promise<Uint32Array>;
  /** The tallies of each node. */
  readNodes(): Promise<Uint32Array>;
}

/** A backend with a network on it. */
export interface Device {
  /**
   * Steppers that work side by side, each with room for `vectors`. They replace those from earlier calls.
   * @param wanted Vectors to run in all, and the most in one batch.
   */
  prepare(program: Program, wanted: { total: number; most: number }): Promise<{ steppers: Stepper[]; vectors: number }>;
  /** Makes calls in flight reject, where they would not notice an abort soon by themselves. */
  interrupt?(): Promise<void>;
  /** Frees everything, once no call is in flight. The device can be prepared again. */
  release(): Promise<void>;
}

/** Sets a lane's bit in the mask that starts at word `at`. */
export function addLane(words: Uint32Array, at: number, lane: number): void {
  words[at + (lane >> 5)] |= 1 << (lane & 31);
}

/** @param parents For each lane of a batch, the lane of its own vector (0 to 127) to copy, or −1 to be cleared. */
export function copyMasks(parents: Int8Array): Uint32Array {
  const masks = new Uint32Array((parents.length / L.LANES) * 4 * L.Copy.MASKS);
  parents.forEach((parent, index) => {
    const [first, lane] = [Math.floor(index / L.LANES) * L.Copy.MASKS, index % L.LANES];
    if (parent === lane) addLane(masks, 4 * (first + L.Copy.kept), lane);
    if (parent === lane || parent < 0) return;
    addLane(masks, 4 * (first + L.Copy.parents), parent);
    addLane(masks, 4 * (first + L.Copy.children + parent), lane);
  });
  return masks;
}

/** Makes a job a metapopulation: nodes are well-mixed places, tallies count people, and edges are routes. */
export interface Travel {
  /** Who lives in each place at time 0. Fewer than 2^32 people in all. */
  readonly populations: Uint32Array;
  /** Travellers in a step for each unit of edge weight. No place sends out more than its population. */
  readonly travellers: number;
  /** The mean number of people that someone meets in a step. A contact move's rate is the risk in each meeting. */
  readonly contacts: number;
  /** The people who start in the placed state in each placed node: all in its rest state, if they are fewer. */
  readonly initialCases: number;
  /** Shares of every place's people who start in other states than the rest state. They add up to at most 1. */
  readonly shares: readonly { readonly state: number; readonly share: number }[];
  readonly restrictions: readonly Restriction[];
  /** The distinct places that get curves of their own. */
  readonly watched: Uint32Array;
}

/** While it is on, as for an `Intervention`, a journey goes ahead with probability `factor`. */
export interface Restriction {
  readonly from: number;
  readonly until: number;
  readonly trigger?: { readonly onAt: number; readonly offBelow: number };
  readonly factor: number;
  /** 1 for a member. Only routes with a member at either end are restricted. */
  readonly nodes?: Uint8Array;
}

export interface PlaceTallies {
  /** The first time at which a place holds a case, or `NEVER`: [place][run]. */
  readonly arrivals: Uint32Array;
  /** People, summed over the batch's runs: [record][state][watched place]. */
  readonly counts: Float64Array;
}

export const NEVER = 0xffffffff;
export const MAX_PEOPLE = 2 ** 32 - 1;

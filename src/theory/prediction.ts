export const THEORY_METHODS = [
  'well-mixed',
  'homogeneous',
  'degree-based',
  'degree-correlated',
  'individual-based',
  'pair-based',
  'compact-pairwise',
  'edge-based',
  'branching',
] as const;
export type TheoryMethod = (typeof THEORY_METHODS)[number];

/** Shares of nodes at each recorded time. */
export interface TheoryCurves {
  readonly states: Record<string, { readonly mean: number[] }>;
  /** The sum of the infected states. */
  readonly prevalence: { readonly mean: number[] };
}

/** What one method predicts. docs/theory.md describes each field. */
export interface Prediction extends TheoryCurves {
  readonly method: TheoryMethod;
  /** Empty for `branching`, which has `generations` instead. */
  readonly times: number[];
  /** The curves of each degree class, which holds `share` of the nodes. */
  readonly byDegree?: readonly (TheoryCurves & { readonly degree: number; readonly share: number })[];
  /** Indexed by generation, from the seeds': its mean number of cases, and the probability that it has none. */
  readonly generations?: { readonly cases: number[]; readonly extinct: number[] };
  readonly summary: TheorySummary;
  /** Approximations beyond the method's own. */
  readonly notes: readonly string[];
}

/** Each figure is there only where the method gives it for the model. Sizes are shares of all nodes. */
export interface TheorySummary {
  /** The highest recorded prevalence, and its time. */
  peak?: number;
  peakTime?: number;
  /** Cases per case at the start, by this method's own assumptions. */
  reproductionNumber?: number;
  /** Early on, cases grow as exp(growthRate × t); `growthTime` is its inverse. */
  growthRate?: number;
  growthTime?: number;
  doublingTime?: number;
  /** The share to immunize at random so that `reproductionNumber` falls to 1. */
  herdImmunity?: number;
  /** Ever a case, from this start and with no end time. */
  finalSize?: number;
  /** The same for an outbreak that takes off from very few seeds in a wholly susceptible network. */
  majorOutbreakSize?: number;
  /** From this start. The two add up to 1. */
  outbreakProbability?: number;
  extinctionProbability?: number;
  endemicState?: Record<string, number>;
  /** The exact solution for SI and SIS: I(t) = limit / (1 + (limit / start − 1) exp(−rate × t)). */
  logistic?: { readonly limit: number; readonly rate: number; readonly start: number };
}

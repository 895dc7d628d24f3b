/** The ways to choose whom to immunize that take a share of the nodes, as in `targeted:0.1`. */
export const IMMUNIZATION_STRATEGIES = [
  'uniform',
  'proportional',
  'targeted',
  'eigenvector',
  'acquaintance',
  'edge',
] as const;
export type StrategyName = (typeof IMMUNIZATION_STRATEGIES)[number];

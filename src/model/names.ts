/** The rules that a scenario or a model file can name. */
export const RULE_NAMES = ['independent', 'any', 'proportional', 'threshold', 'edge-probability'] as const;
export type RuleName = (typeof RULE_NAMES)[number];

/** The periods that a scenario can set, and the parameter that each takes the place of. */
export const PERIOD_PARAMETERS = { infectious: 'gamma', latent: 'sigma', immune: 'delta' } as const;
export type PeriodName = keyof typeof PERIOD_PARAMETERS;

/** The rules that a scenario or a model file can name. */
export const RULE_NAMES = ['independent', 'any', 'proportional', 'threshold', 'edge-probability'] as const;
export type RuleName = (typeof RULE_NAMES)[number];

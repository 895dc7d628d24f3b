import { formatPercent } from '../base/format.ts';
import { formatCount } from '../network/wording.ts';
import { type InterventionSettings, TRAIT_FIELDS } from '../scenario/control-schema.ts';
import type { Scenario } from '../scenario/schema.ts';

const MOST_SPELT_OUT = 2;

/** " by degree among class=3A" */
export function seedChoice({ infectedBy, infectedAmong }: Scenario): string {
  return (infectedBy ? ` by ${infectedBy}` : '') + (infectedAmong ? ` among ${infectedAmong}` : '');
}

/** A phrase for each way in which nodes differ or are protected. */
export function controlSettings(scenario: Scenario): string[] {
  const { initialFrom } = scenario;
  const traits = TRAIT_FIELDS.flatMap((field) => {
    const trait = scenario[field];
    return trait ? [`${field} by ${typeof trait === 'string' ? trait : trait.attribute}`] : [];
  });
  return [...(initialFrom ? [`starting states from ${initialFrom}`] : []), ...traits, ...measures(scenario)];
}

/** "immunize targeted:0.1", "beta × 0.5 from 10 until 40" */
export function measures({ immunize, vaccine, interventions = [] }: Scenario): string[] {
  const kind = vaccine?.leaky ? 'leaky' : 'all-or-nothing';
  return [
    immunize && `immunize ${typeof immunize === 'string' ? immunize : formatCount(immunize.length, 'listed node')}`,
    ...(interventions.length > MOST_SPELT_OUT
      ? [formatCount(interventions.length, 'intervention')]
      : interventions.map(interventionText)),
    vaccine && vaccine.efficacy < 1 && `${kind} vaccine of ${formatPercent(vaccine.efficacy)} efficacy`,
  ].filter((phrase) => typeof phrase === 'string');
}

function interventionText({ factor, vaccinate, among, from, until, onAt, offBelow }: InterventionSettings): string {
  return [
    factor === undefined ? `vaccination at ${vaccinate}` : `beta × ${factor}`,
    among && `among ${among}`,
    from && `from ${from}`,
    until && `until ${until}`,
    onAt && `once ${onAt} are infected`,
    offBelow && `till under ${offBelow}`,
  ]
    .filter(Boolean)
    .join(' ');
}

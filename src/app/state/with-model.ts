import { fieldAt } from '../../base/json.ts';
import { type Model, parameterNames } from '../../index.ts';
import { type Fields, withFields } from './fields.ts';
import type { Lab } from './lab.ts';

/** The parameters that a distribution of the period can take the place of. */
export const PERIODS: Readonly<Record<string, string>> = { gamma: 'infectious', sigma: 'latent', delta: 'immune' };

const STARTING_VALUES: Fields = { beta: 0.15, gamma: 0.25, sigma: 0.3, delta: 0.03, mu: 0.03 };
const OTHER_VALUE = 0.1;
const STARTING_TRY = 0.3;
const STARTING_THRESHOLD = '20%';
/** The share of nodes given to a state that no transition leads to. */
const STARTING_SHARE = '20%';
const STARTING_END = 100;

/** A model with a transition back to an earlier state may never end by itself. */
function canRecur({ states, transitions }: Model): boolean {
  const place = (state: string) => states.findIndex(({ name }) => name === state);
  return transitions.some(({ from, to }) => place(to) < place(from));
}

/** Changes the model so that the scenario still runs: what has no effect goes, and what is missing gets a value. */
export function withModel(lab: Lab, source: string | Model, model: Model): Lab {
  const names = parameterNames(model);
  const changes: Record<string, unknown> = { model: source, parameters: undefined, periods: undefined };
  for (const name of names) {
    const period = fieldAt(PERIODS, name) && fieldAt(lab, `periods.${PERIODS[name]}`);
    if (period) changes[`periods.${PERIODS[name]}`] = period;
    else if (name === 'beta' && model.rule === 'edge-probability' && !fieldAt(lab, 'network.weight')) {
      changes['parameters.beta'] = STARTING_TRY;
    } else if (model.parameters?.[name]?.default === undefined) {
      const given = fieldAt(lab, `parameters.${name}`);
      changes[`parameters.${name}`] = given ?? fieldAt(STARTING_VALUES, name) ?? OTHER_VALUE;
    }
  }
  const ownEnd = lab.until === STARTING_END ? undefined : lab.until;
  const states = model.states.slice(1).flatMap(({ name, infected }) => {
    const [isLeft, isEntered] = (['from', 'to'] as const).map((end) => model.transitions.some((t) => t[end] === name));
    const amount = fieldAt(lab, `initial.${name}`) ?? (isLeft && !isEntered && !infected ? STARTING_SHARE : undefined);
    return amount === undefined ? [] : [[name, amount]];
  });
  return withFields(lab, {
    ...changes,
    r0: undefined,
    rule: undefined,
    time: model.time ?? lab.time,
    threshold: model.rule?.endsWith('threshold') ? (lab.threshold ?? STARTING_THRESHOLD) : undefined,
    initial: states.length > 0 ? Object.fromEntries(states) : undefined,
    until: canRecur(model) || lab.travel ? (lab.until ?? STARTING_END) : ownEnd,
  });
}

import { InputError } from '../base/errors.ts';
import { type Model, seedState } from '../model/model.ts';
import { nodeIndices, nodeLabel } from '../network/labels.ts';
import type { Network } from '../network/network.ts';
import { quote } from '../network/wording.ts';
import { type Amount, countOf } from './amount.ts';
import type { SEED_FIELDS } from './control-schema.ts';
import { type Ranking, rankingOf } from './ranking.ts';
import type { Scenario } from './schema.ts';
import { columnOf, selectionOf } from './selection.ts';

/** Some nodes that start in one state: those in `nodes`, or else `count` drawn for each run. */
export interface StartGroup {
  /** The scenario field that asks for them. */
  readonly field: string;
  readonly state: number;
  readonly count: number;
  readonly nodes?: readonly number[];
  /** Limits the draw to the first free nodes of this. */
  readonly pool?: Ranking;
  /** With travel, for a state that is no case: no nodes, but this share of the people in every place. */
  readonly share?: number;
}

type Start = Pick<Scenario, (typeof SEED_FIELDS)[number] | 'initial' | 'initialFrom' | 'travel'>;
type Choice = Amount | readonly (string | number)[];

/** Who starts where, as the scenario says it: seeds first. With no word on cases, one node is infected. */
export function startChoices(start: Start, model: Model, hasOtherCases = false) {
  const { infected, infectedNodes, infectedBy, infectedAmong, initial = {} } = start;
  const names = model.states.map(({ name }) => name);
  const others = Object.entries(initial).map(([name, choice]) => {
    const field = `initial.${name}`;
    const state = names.indexOf(name);
    if (state < 0) throw new InputError(`\`${field}\` names no state: ${model.name} has ${names.join(', ')}.`, field);
    if (state === 0) throw new InputError(`\`${field}\` has no effect: all other nodes start in ${name}.`, field);
    return { field, state, choice: choice as Choice };
  });
  // The order of a JSON object's keys must not change the draws.
  others.sort((a, b) => a.state - b.state);
  const hasCases = hasOtherCases || others.some(({ state }) => model.states[state].infected);
  const choice: Choice | undefined =
    infectedNodes ?? infected ?? (hasCases && !infectedBy && !infectedAmong ? undefined : 1);
  if (choice === undefined) return others;
  return [{ field: infectedNodes ? 'infectedNodes' : 'infected', state: seedState(model), choice }, ...others];
}

export function startGroups(scenario: Start, model: Model, network: Network): StartGroup[] {
  const members = scenario.initialFrom === undefined ? [] : statesFrom(scenario.initialFrom, model, network);
  const given = members.flatMap((nodes, state) =>
    nodes.length > 0 ? [{ field: 'initialFrom', state, count: nodes.length, nodes }] : [],
  );
  const named = new Set(members.flat());
  let total = named.size;
  const hasCases = given.some(({ state }) => model.states[state].infected);
  const chosen = startChoices(scenario, model, hasCases).map(({ field, state, choice }): StartGroup => {
    if (scenario.travel && !model.states[state].infected) {
      if (typeof choice === 'string') return { field, state, count: 0, share: Number.parseFloat(choice) / 100 };
      throw new InputError(
        `With travel, \`${field}\` is a share of the people in every place. Give one such as 20%.`,
        field,
      );
    }
    const nodes = typeof choice === 'object' ? nodeIndices(network, choice, field) : undefined;
    for (const node of nodes ?? []) {
      if (named.has(node)) {
        throw new InputError(
          `\`${field}\` places node ${nodeLabel(network, node)} a second time. Name it once.`,
          field,
        );
      }
      named.add(node);
    }
    const pool = field === 'infected' ? seedPool(scenario, network) : undefined;
    const available = pool?.order.length ?? network.nodeCount;
    if (scenario.infectedAmong && pool && typeof choice === 'number' && choice > available) {
      throw new InputError(
        `\`infected\` is ${choice}, but only ${available} nodes meet \`infectedAmong\`. Give fewer.`,
        field,
      );
    }
    const count = nodes?.length ?? countOf(choice as Amount, available, field);
    total += count;
    if (total > network.nodeCount) {
      throw new InputError(
        `With \`${field}\`, ${total} nodes start in a chosen state, but the network has ${network.nodeCount}. Give fewer.`,
        field,
      );
    }
    return { field, state, count, nodes, pool };
  });
  return [...chosen, ...given];
}

/** Where the seeds come from, if not from all nodes alike. */
function seedPool({ infectedBy, infectedAmong }: Start, network: Network): Ranking | undefined {
  const among = infectedAmong === undefined ? undefined : selectionOf(network, infectedAmong, 'infectedAmong');
  if (infectedBy) return rankingOf(network, infectedBy, among);
  return among && { order: among, bounds: [0, among.length] };
}

/** The nodes whose attribute names each state but the first. */
function statesFrom(attribute: string, model: Model, network: Network): number[][] {
  const names = model.states.map(({ name }) => name);
  const members = names.map((): number[] => []);
  for (const [node, value] of columnOf(network, attribute, 'initialFrom').entries()) {
    const state = value === null ? 0 : names.indexOf(String(value));
    if (state > 0) members[state].push(node);
    if (state >= 0) continue;
    throw new InputError(
      `\`initialFrom\`: node ${quote(nodeLabel(network, node))} is to start in ${quote(String(value))}, but ` +
        `${model.name} has ${names.join(', ')}. Give one of those, or no value.`,
      'initialFrom',
    );
  }
  return members;
}

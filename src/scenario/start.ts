import { InputError } from '../base/errors.ts';
import { Purpose, Random } from '../base/random.ts';
import type { Job } from '../engine/engine.ts';
import { type Model, seedState } from '../model/model.ts';
import { nodeIndices, nodeLabel } from '../network/labels.ts';
import type { Network } from '../network/network.ts';
import { type Amount, countOf } from './amount.ts';
import { Placer } from './placer.ts';
import type { Scenario } from './schema.ts';

/** Some nodes that start in one state: those in `nodes`, or else `count` drawn for each run. */
export interface StartGroup {
  /** The scenario field that asks for them. */
  readonly field: string;
  readonly state: number;
  readonly count: number;
  readonly nodes?: readonly number[];
  /** With travel, for a state that is no case: no nodes, but this share of the people in every place. */
  readonly share?: number;
}

type Start = Pick<Scenario, 'infected' | 'infectedNodes' | 'initial' | 'travel'>;
type Choice = Amount | readonly (string | number)[];

/** Who starts where, as the scenario says it: seeds first. With no word on cases, one node is infected. */
export function startChoices({ infected, infectedNodes, initial = {} }: Start, model: Model) {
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
  const hasCases = others.some(({ state }) => model.states[state].infected);
  const choice: Choice | undefined = infectedNodes ?? infected ?? (hasCases ? undefined : 1);
  if (choice === undefined) return others;
  return [{ field: infectedNodes ? 'infectedNodes' : 'infected', state: seedState(model), choice }, ...others];
}

export function startGroups(scenario: Start, model: Model, network: Network): StartGroup[] {
  const named = new Set<number>();
  let total = 0;
  return startChoices(scenario, model).map(({ field, state, choice }) => {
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
    const count = nodes?.length ?? countOf(choice as Amount, network.nodeCount, field);
    total += count;
    if (total > network.nodeCount) {
      throw new InputError(
        `With \`${field}\`, ${total} nodes start in a chosen state, but the network has ${network.nodeCount}. Give fewer.`,
        field,
      );
    }
    return { field, state, count, nodes };
  });
}

/** Named nodes are placed first; then each other group is drawn from the nodes that are left. */
export function placement(groups: readonly StartGroup[], nodeCount: number, seed: number): Job['place'] {
  const placer = new Placer(
    nodeCount,
    groups.reduce((total, { count }) => total + count, 0),
  );
  const drawn = groups.filter(({ nodes, count }) => !nodes && count > 0);
  const place = (run: number) => {
    for (const { nodes = [], state } of groups) for (const node of nodes) placer.put(node, state);
    const random = new Random(seed, Purpose.seeding, run);
    for (const { count, state } of drawn) placer.draw(count, state, random);
    return placer.finish();
  };
  if (drawn.length > 0) return place;
  const always = place(0);
  return () => always;
}

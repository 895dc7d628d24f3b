import { anySuccess } from '../../base/chance.ts';
import { stepSurvival } from '../../model/period.ts';
import type { Network } from '../../network/network.ts';
import type { Job } from '../../scenario/job.ts';
import * as L from './layout.ts';
import { type Program, triesEdges } from './program.ts';
import { Rates } from './rates.ts';

type Structure = Pick<Program, 'shape' | 'edges'>;

/** Where each transition's and then each state's data start, and last the size of the table. */
function dataOffsets({ nodeCount }: Network, { shape, edges }: Structure, job: Job): number[] {
  const transitionWords = shape.transitions.map(({ method, chance }) => {
    if (method === L.Method.count) return L.NIBBLES * L.DIGITS;
    if (method === L.Method.threshold) return nodeCount;
    if (edges && triesEdges(method)) return L.PROBABILITY_WORDS * edges.values.length;
    return chance === L.Chance.perNode ? L.PROBABILITY_WORDS * nodeCount : 0;
  });
  const stateWords = job.dynamics.states.map(({ period }, state) =>
    period && shape.states[state].timer === L.Timer.drawn
      ? L.PROBABILITY_WORDS * stepSurvival(period).length + 2 ** L.GUIDE_BITS
      : 0,
  );
  const offsets = [(transitionWords.length + stateWords.length) * L.Entry.WORDS];
  for (const words of [...transitionWords, ...stateWords]) offsets.push(offsets[offsets.length - 1] + words);
  return offsets;
}

export function tableWords(network: Network, structure: Structure, job: Job): number {
  return dataOffsets(network, structure, job).pop() ?? 0;
}

/** Every number that a step needs, while the job's interventions are `on` or off. */
export function buildTable(
  network: Network,
  structure: Structure,
  job: Job,
  on: readonly boolean[],
  time: number,
): Uint32Array {
  const { shape, edges } = structure;
  const { transitions, states } = job.dynamics;
  const offsets = dataOffsets(network, structure, job);
  const table = new Uint32Array(offsets.pop() ?? 0);
  for (const [index, data] of offsets.entries()) table[index * L.Entry.WORDS + L.Entry.data] = data;
  const rates = new Rates(job, on, time);
  const putAll = (at: number, count: number, chanceOf: (index: number) => number) => {
    for (let index = 0; index < count; index++)
      putProbability(table, at + L.PROBABILITY_WORDS * index, chanceOf(index));
  };

  transitions.forEach((transition, index) => {
    const { method, chance } = shape.transitions[index];
    const [common, data] = [index * L.Entry.WORDS + L.Entry.probability, offsets[index]];
    if (transition.kind !== 'contact') {
      const perNode = chance === L.Chance.perNode;
      putAll(perNode ? data : common, perNode ? network.nodeCount : 1, rates.conditional(index));
      return;
    }
    putProbability(table, common, rates.contact(transition));
    if (method === L.Method.count) putDigitTables(table, data, rates.contact(transition));
    else if (edges && triesEdges(method)) putAll(data, edges.values.length, (at) => rates.edge(transition, edges, at));
    else if (transition.rule.needed) table.set(transition.rule.needed, data);
    else table.fill(1, data, data + network.nodeCount);
  });

  states.forEach(({ period }, state) => {
    if (!period) return;
    const survival = stepSurvival(period);
    const least = survival.findIndex((chance) => chance < 1);
    const [index, length] = [transitions.length + state, survival.length - 1 - least];
    table[index * L.Entry.WORDS + L.Entry.leastTimer] = least;
    table[index * L.Entry.WORDS + L.Entry.timerCount] = length;
    if (shape.states[state].timer !== L.Timer.drawn) return;
    putAll(offsets[index], length, (at) => survival[least + at]);
    putGuide(table, offsets[index], length);
  });
  return table;
}

function putProbability(table: Uint32Array, at: number, chance: number): void {
  const scaled = chance * 2 ** 32;
  table[at] = chance >= 1 ? 0xffffffff : scaled;
  table[at + 1] = chance >= 1 ? 0xffffffff : (scaled - Math.floor(scaled)) * 2 ** 32;
}

function putGuide(table: Uint32Array, at: number, length: number): void {
  for (let cell = 2 ** L.GUIDE_BITS - 1, above = 0; cell >= 0; cell--) {
    while (above < length && table[at + L.PROBABILITY_WORDS * above] >>> (32 - L.GUIDE_BITS) > cell) above++;
    table[at + L.PROBABILITY_WORDS * length + cell] = above;
  }
}

/** The chance of escaping m contacts is the product over the nibbles of m, so each nibble has a trial of its own. */
function putDigitTables(table: Uint32Array, at: number, chance: number): void {
  const probability = new Uint32Array(L.PROBABILITY_WORDS);
  for (let nibble = 0; nibble < L.NIBBLES; nibble++) {
    for (let value = 1; value < 16; value++) {
      putProbability(probability, 0, anySuccess(chance, value * 16 ** nibble));
      for (let digit = 0; digit < L.DIGITS; digit++) {
        const bit = (probability[digit >> 5] >>> (31 - (digit & 31))) & 1;
        table[at + nibble * L.DIGITS + digit] |= bit << (8 * (value >> 2) + 4 + (value & 3));
      }
    }
  }
}

// The CPU's shortcuts change no run: each is held against the same job without it.

import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { Partition } from '../../../src/engines/discrete/cpu/partition.ts';
import { ALWAYS, Circuit, INPUTS } from '../../../src/engines/discrete/cpu/passes/circuit.ts';
import { Specialiser } from '../../../src/engines/discrete/cpu/specialiser.ts';
import { Slices } from '../../../src/engines/discrete/slices.ts';
import { generateNetwork, simulate } from '../../../src/index.ts';
import { assemble, FunctionWriter, i32, v128 } from '../../../src/runtime/wasm/assembler.ts';
import { skewedNetwork } from '../../support/discrete-runs.js';

afterEach(() => vi.restoreAllMocks());

async function checksumOf(scenario, options) {
  const { checksum, summary, prevalence } = await simulate(scenario, { backend: 'cpu', threads: 1, ...options });
  expect(summary.finalSize.mean).toBeGreaterThan(prevalence.mean[0]);
  return checksum;
}

test('a circuit computes each function of four bits that it is asked for', () => {
  const truths = fc.array(fc.integer({ min: 0, max: ALWAYS }), { minLength: 1, maxLength: 12 });
  const property = fc.property(truths, (wanted) => {
    const writer = new FunctionWriter();
    const [always, ...inputs] = [ALWAYS, ...INPUTS].map((truth) => writer.vector(v128.splat(i32.of(truth))));
    const circuit = new Circuit(always, inputs, (value) => writer.vector(value));
    for (const [at, truth] of wanted.entries()) writer.do(v128.store(i32.of(0), 16 * at, circuit.build(truth)));
    const thread = {
      memory: new WebAssembly.Memory({ initial: 1 }),
      table: new WebAssembly.Table({ initial: 200, element: 'anyfunc' }),
    };
    const code = assemble(new Map([[130, writer.finish(i32.of(-wanted[0] - 1))]]));
    new WebAssembly.Instance(new WebAssembly.Module(code), { thread });
    expect(thread.table.get(130)()).toBe(-wanted[0] - 1);
    const words = new Uint32Array(thread.memory.buffer);
    expect(wanted.map((_, at) => words[4 * at])).toEqual(wanted);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

describe('comparisons that are specialised on a table decide as the table does', () => {
  const rates = { beta: 0.03, gamma: 0.2 };
  const window = { factor: 0.3, from: 20, until: 40 };
  test.each([
    ['hubs, whose counts have several nibbles', { model: 'sis', parameters: rates }],
    ['several transitions in a round', { model: 'seirs', parameters: { ...rates, sigma: 0.37, delta: 0.09 } }],
    ['probabilities of 1 and a half', { model: 'sirs', parameters: { beta: 1, gamma: 0.5, delta: 1 } }],
    ['a tiny probability', { model: 'sis', parameters: { beta: 2e-5, gamma: 0.001 }, infected: '40%' }],
    ['several rounds', { model: 'sird', parameters: { beta: 0.02, gamma: 0.04, mu: 0.013 } }],
    ['a table that changes', { model: 'sis', parameters: rates, interventions: [window] }],
    ['a table for some lanes', { model: 'sis', parameters: rates, interventions: [{ factor: 0.2, onAt: '15%' }] }],
  ])('with %s', async (_, own) => {
    const scenario = { network: skewedNetwork(3000, 15_000), infected: '5%', runs: 1000, until: 60, ...own };
    const { due } = Specialiser.prototype;
    let changes = 0;
    const spy = vi.spyOn(Specialiser.prototype, 'due').mockImplementation(function () {
      const made = [...due.call(this)];
      changes += made.length;
      return made;
    });
    const specialised = await checksumOf(scenario);
    expect(changes).toBeGreaterThan(0);
    spy.mockImplementation(() => []);
    expect(specialised).toBe(await checksumOf(scenario));
  });
});

// Neighbours are filtered where the planes pass 1 MiB. Here they do in a batch of seven vectors, but not of one.
describe('leaving out the neighbours that are no source changes no run', () => {
  const sir = { model: 'sir', parameters: { beta: 0.02, gamma: 0.5 } };
  test.each([
    ['counts', {}, sir],
    ['directed arcs', { directed: true }, sir],
    ['weights', { maxWeight: 2 }, sir],
    ['the proportional rule', { maxWeight: 2 }, { ...sir, rule: 'proportional' }],
    ['thresholds', {}, { ...sir, rule: 'any' }],
  ])('with %s', async (_, kind, own) => {
    const next = Slices.prototype.next;
    vi.spyOn(Slices.prototype, 'next').mockImplementation(function (...given) {
      return { ...next.apply(this, given), sparse: false };
    });
    const scenario = { network: skewedNetwork(10_000, 30_000, kind), infected: 1, runs: 7 * 128, until: 12, ...own };
    expect(await checksumOf(scenario)).toBe(await checksumOf(scenario, { batchRuns: 128 }));
  });
});

test('sparse steps that visit too many nodes give way to dense ones, until the transitions have fallen', () => {
  const slices = new Slices(1000, 1, 1, 0.35);
  const isSparseAfter = (transitions, visited) => {
    slices.addStep(transitions, visited);
    return slices.next(0, 1).sparse;
  };
  expect([isSparseAfter(400, 1000), isSparseAfter(200, 1000)]).toEqual([false, true]);
  expect([isSparseAfter(160, 900), isSparseAfter(80, 1000), isSparseAfter(20, 1000)]).toEqual([false, false, true]);
  expect(isSparseAfter(16, 200)).toBe(true);
});

test('a thread that is three times as slow as the others ends up with a third as many nodes', () => {
  const partition = new Partition(generateNetwork('ring:n=7000,k=2'), 3);
  const sizes = () => partition.bounds.slice(1).map((end, thread) => end - partition.bounds[thread]);
  let moves = 0;
  for (let step = 0; step < 60; step++) {
    partition.addStep(sizes().map((size, thread) => size * [1, 3, 1][thread]));
    if (!partition.isUneven(500)) continue;
    partition.balance();
    moves++;
  }
  expect([partition.bounds[0], partition.bounds[3]]).toEqual([0, 7000]);
  for (const [thread, size] of sizes().entries()) expect(Math.abs(size - [3000, 1000, 3000][thread])).toBeLessThan(20);
  expect(moves).toBeLessThan(5);
});

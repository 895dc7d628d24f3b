import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import {
  chartSvg,
  parseResult,
  rerun,
  resultCharts,
  resultCsv,
  simulate,
  theory,
  theoryCharts,
  theoryCsv,
} from '../../src/index.ts';
import { generateNetwork } from '../../src/network/generators/generate.ts';

const backend = 'cpu';
const network = generateNetwork('er:n=10000,k=5');
const parameters = { beta: 0.12, gamma: 0.25 };

describe('on a large random network', () => {
  // What is left at this size, of order 1/N over the share of seeds, is allowed for beside the sampling error.
  const FINITE_SIZE = 0.002;

  test.each([
    [
      'edge-based',
      'discrete',
      'seir',
      { periods: { latent: 'fixed:2', infectious: 'gamma:shape=3,mean=4' }, parameters: { beta: 0.15 } },
    ],
    ['edge-based', 'continuous', 'seir', { parameters: { ...parameters, sigma: 0.5 }, initial: { R: '10%' } }],
    ['pair-based', 'discrete', 'sir', {}],
  ])('%s theory in %s time follows the mean of %s runs', async (method, time, model, settings) => {
    const scenario = { network, model, time, parameters, infected: '5%', runs: 128, until: 40, ...settings };
    const { states, theory: overlays } = await simulate(scenario, { backend, theory: [method] });
    for (const [name, { mean, sem }] of Object.entries(states)) {
      for (const [at, predicted] of overlays[0].states[name].mean.entries()) {
        expect(Math.abs(predicted - mean[at]), `${name} at ${at}`).toBeLessThan(4.5 * sem[at] + FINITE_SIZE);
      }
    }
  });

  test('pairs predict SIS better than single nodes do', async () => {
    const scenario = { network, model: 'sis', parameters, infected: '5%', runs: 128, until: 50 };
    const result = await simulate(scenario, {
      backend,
      theory: ['individual-based', 'compact-pairwise', 'pair-based'],
    });
    const [nodes, compact, pairs] = result.theory.map(({ gap }) => gap);
    expect(nodes.largest).toBeGreaterThan(4 * Math.abs(pairs.largest));
    expect(Math.abs(pairs.end.I)).toBeLessThan(0.003);
    expect(Math.abs(compact.end.I)).toBeLessThan(0.005);
  });

  test('generating functions give the chance and the size of an outbreak', async () => {
    const scenario = { network, model: 'sir', parameters, runs: 1024 };
    const { summary: runs } = await simulate(scenario, { backend });
    const { summary } = await theory(scenario, { method: 'edge-based' });
    const chance = summary.outbreakProbability;
    expect(Math.abs(runs.majorOutbreak.probability - chance)).toBeLessThan(
      4.5 * Math.sqrt((chance * (1 - chance)) / 1024),
    );
    expect(Math.abs(runs.major.finalSize.mean - summary.majorOutbreakSize)).toBeLessThan(
      4.5 * runs.major.finalSize.sem + FINITE_SIZE,
    );
    // A variable infectious period makes outbreaks rarer than they are large.
    expect(chance).toBeLessThan(summary.majorOutbreakSize - 0.1);
  });
});

describe('a run with R0 and theory', () => {
  const scenario = {
    network: 'regular:n=200,k=6',
    model: 'sir',
    r0: 2.5,
    parameters: { gamma: 0.2 },
    infected: 3,
    runs: 32,
  };

  test('stores the beta that it found, and runs again from that', async () => {
    const result = await simulate(scenario, { backend, theory: ['edge-based'] });
    expect(result.scenario.parameters.beta).toBeCloseTo(1 / 6, 9);
    expect(result.r0.value).toBeCloseTo(2.5, 8);
    const again = await rerun(parseResult(JSON.parse(JSON.stringify(result))), { backend });
    expect([again.checksum, again.theory]).toEqual([result.checksum, result.theory]);

    const [{ gap, prevalence }] = result.theory;
    expect(gap.largest).toBe(prevalence.mean[gap.largestTime] - result.prevalence.mean[gap.largestTime]);
    expect(resultCsv(result).split('\n')[0]).toMatch(/,edge_based$/);
    expect(await chartSvg(resultCharts(result)[0])).toContain('edge-based');
  });

  test('refuses a method that does not apply before it simulates', async () => {
    const onProgress = () => expect.unreachable();
    const seir = { ...scenario, model: 'seir', parameters: { gamma: 0.2, sigma: 0.5 } };
    await expect(simulate(seir, { backend, onProgress, theory: ['pair-based'] })).rejects.toThrow(/does not apply/);
    await expect(simulate(scenario, { backend, onProgress, theory: ['branching'] })).rejects.toThrow(/no curve/);
  });

  test.each([
    ['degree-based', ['states', 'degrees'], 'time,series,mean,degree'],
    ['branching', ['generations', 'extinction'], 'generation,cases,extinct'],
  ])('draws and tabulates %s', async (method, names, header) => {
    const result = await theory(scenario, { method });
    const charts = theoryCharts(result);
    expect(charts.map(({ name }) => name)).toEqual(names);
    for (const chart of charts) expect(await chartSvg(chart)).not.toMatch(/NaN|undefined/);
    expect(theoryCsv(result).split('\n')[0]).toBe(header);
  });
});

describe.concurrent('the command line', () => {
  const cli = fileURLToPath(new URL('../../dist/node/cli.js', import.meta.url));
  const epilane = (line) => promisify(execFile)(process.execPath, [cli, ...line.split(' ')]).catch((error) => error);
  const sir = '--network regular:n=200,k=6 --model sir --gamma 0.2 --infected 5%';

  test.each([
    [`theory ${sir} --r0 2.5 --method edge-based`, /Final size.*Outbreak probability.*R0 2\.5 = T/s],
    [
      `run ${sir} --r0 2.5 --runs 32 --backend cpu --theory homogeneous,pair-based`,
      /Theory minus.*pair-based.*R0 2\.5/s,
    ],
    ['diffuse --network ring:n=12,k=2 --process lazy-walk --from 3', /Lazy random walk from node 3.*0\.0833/s],
  ])('%s', async (line, output) => {
    expect((await epilane(line)).stdout).toMatch(output);
  });

  test.each([
    [`theory ${sir} --r0 9`, /--r0 of 9 is out of reach/],
    [`theory ${sir} --beta 0.1 --method branching --until 5`, /--until has no effect/],
  ])('%s exits 2', async (line, message) => {
    expect(await epilane(line)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
  });
});

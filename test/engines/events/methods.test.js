// The CPU's methods for a simple contagion give the very runs of the next-reaction method, which tallies by node force.

import { expect, test } from 'vitest';
import { compile } from '../../../src/engines/events/compile.ts';
import { CpuMethod } from '../../../src/engines/events/cpu/layout.ts';
import { methodOf } from '../../../src/engines/events/cpu/method.ts';
import { ANTILOG_BITS, LOG_BITS, QUANTILE_BITS } from '../../../src/engines/events/layout.ts';
import { antilogTable, quantileTable } from '../../../src/engines/events/logarithms.ts';
import { simulate } from '../../../src/index.ts';
import { openScenario } from '../../../src/scenario/open.ts';
import { prepareJob } from '../../../src/scenario/prepare.ts';
import { useBackends } from '../../support/backends.js';

const backends = useBackends();
const rates = (model, beta, gamma) => ({ model, parameters: { beta, gamma } });
const timed = (model, infectious) => ({ model, parameters: { beta: 0.1 }, periods: { infectious } });
const stepped = { algorithm: 'events' };
const exact = { time: 'continuous' };
const listed = { network: 'activity:n=150,steps=60,m=4', start: 'random' };

test.each([
  ['stepLists', { ...stepped, ...rates('sir', 0.06, 0.2) }],
  ['stepLists', { ...stepped, ...rates('sir', 1, 1), infected: 1 }],
  ['stepLists', { ...stepped, ...rates('sir', 0.6, 0.1), immunize: 'uniform:0.4', until: 7, every: 3 }],
  ['stepLists', { ...stepped, ...rates('sis', 0.05, 0.2), immunize: 'targeted:0.02', until: 40 }],
  ['stepLists', { ...stepped, ...timed('sis', 'gamma:shape=3,mean=4'), until: 25, every: 2 }],
  ['stepLists', { ...stepped, ...timed('sir', 'fixed:1') }],
  ['stepLists', { ...stepped, ...rates('sir', 0.05, 0.2), network: 'ba:n=7e4,m=4', runs: 12, infected: 500 }],
  ['stepLists', { ...stepped, ...rates('sir', 0.004, 0.008), runs: 700, every: 50 }],
  [
    'stepLists',
    { ...stepped, ...rates('sir', 1e-4, 0.01), network: 'star:n=4e4', runs: 300, infected: '1%', every: 50 },
  ],
  ['stepLists', { ...stepped, ...rates('sis', 0.2, 0.5), network: 'er:n=128,k=2', runs: 3000, until: 30 }],
  ['firstPassage', { ...stepped, ...rates('sir', 0.001, 0.002), every: 100 }],
  ['deltaStepping', { ...exact, ...rates('sir', 0.06, 0.2) }],
  ['deltaStepping', { ...exact, ...rates('sir', 0.06, 0.2), runs: 3000, network: 'er:n=30,k=5', every: 0.37 }],
  ['deltaStepping', { ...exact, ...rates('sir', 40, 0.01), network: 'lattice:side=30', every: 7, until: 30 }],
  ['deltaStepping', { ...exact, ...rates('sir', 0.002, 0.1), network: 'complete:n=150', until: 1e4, every: 5e3 }],
  ['deltaStepping', { ...exact, ...rates('sir', 3, 1), immunize: 'uniform:0.3', until: 0.5, every: 0.2 }],
  ['deltaStepping', { ...exact, ...timed('sir', 'fixed:2'), infected: '30%' }],
  ['firstPassage', { ...exact, ...timed('sir', 'lognormal:mean=5,sd=9'), network: 'star:n=900' }],
  ['deltaStepping', { ...exact, ...rates('sir', 0.05, 0.2), network: 'ba:n=4e4,m=4', runs: 3 }],
  ['firstPassage', { ...listed, ...rates('sir', 0.5, 0.02) }],
  ['firstPassage', { ...listed, ...rates('sir', 0.1, 0.004), repeat: true, until: 400, every: 50 }],
  ['firstPassage', { ...listed, ...exact, ...rates('sir', 0.5, 0.05), repeat: true, until: 100 }],
  ['nextReaction', { ...stepped, ...rates('sis', 0.5, 0.05), until: 5 }],
  ['nextReaction', { ...exact, ...rates('sis', 0.05, 0.2), until: 5 }],
])('%s runs %j', async (method, own) => {
  const scenario = { network: 'ba:n=600,m=4', infected: 3, runs: 60, ...own };
  const open = await openScenario(scenario);
  const compiled = compile(prepareJob(open), open.network, (_kind, _key, make) => make());
  expect(CpuMethod[methodOf(compiled, false).method]).toBe(method);
  const [quick, general] = [
    await simulate(scenario, { backend: backends.cpu }),
    await simulate({ ...scenario, nodeResults: true }, { backend: backends.cpu }),
  ];
  expect(quick.summary.finalSize.max).toBeGreaterThan(quick.prevalence.mean[0]);
  expect(quick.checksum).toBe(general.checksum);
});

test.each([stepped, exact])(
  'a run that outlasts the clock is an error, and the next job is sound: %j',
  async (kind) => {
    const scenario = { ...kind, network: 'ring:n=3e5,k=2', infected: 1, runs: 1 };
    const endless = { ...scenario, model: 'sir', parameters: { beta: 1 }, periods: { infectious: 'fixed:50' } };
    const slower = { ...endless, ...(kind === stepped ? { parameters: { beta: 0.5 } } : { every: 0.1 }) };
    await expect(simulate(slower, { backend: backends.cpu })).rejects.toThrow('A run had not ended by time');
    const { summary } = await simulate({ ...slower, until: 20 }, { backend: backends.cpu });
    expect(summary.extinction.runs).toBe(0);
  },
);

test('the tables follow the exponential closely enough for the slack of guide-table.ts and exact-draws.ts', () => {
  const at = (table, piece, fraction) => {
    const [start, slope, curve] = table.subarray(3 * piece);
    return start + Math.floor((slope + Math.floor(curve * fraction)) * fraction);
  };
  const [quantiles, antilogs] = [quantileTable({ kind: 'exponential', mean: 1 }, 1), antilogTable()];
  let worst = 0;
  for (let piece = 0; piece < 64 << QUANTILE_BITS; piece++) {
    const [octave, part] = [(piece >> QUANTILE_BITS) % 32, piece % 2 ** QUANTILE_BITS];
    for (let fraction = 0.01; fraction < 1; fraction += 0.07) {
      const tail = (1 + (part + fraction) / 2 ** QUANTILE_BITS) * 2 ** (-2 - octave);
      const truth = piece >= 32 << QUANTILE_BITS ? -Math.log(tail) : -Math.log1p(-tail);
      const log = at(quantiles, piece, fraction) / 2 ** LOG_BITS;
      const place = (log - Math.floor(log)) * 2 ** ANTILOG_BITS;
      const drawn = at(antilogs, Math.floor(place), place % 1) * 2 ** (Math.floor(log) - 30);
      worst = Math.max(worst, Math.abs(drawn / truth - 1));
    }
  }
  expect(worst).toBeLessThan(3e-6);
});

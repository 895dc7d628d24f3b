// The search for a peak, on a made-up indicator whose peak is known.
import { expect, test } from 'vitest';
import { Purpose, Random } from '../../src/base/random.ts';
import { mean } from '../../src/studies/sampling/moments.ts';
import { Search } from '../../src/studies/threshold/search.ts';

/** A broad peak at 0. Now and then a run is stuck far from the others, as where an infection is localized. */
function samplerOf(random) {
  const unit = (x, work) => {
    const noise = (0.3 * (random.uniform() - 0.5)) / Math.sqrt(work);
    return [1, Math.exp(-2 * x * x + noise) * (random.uniform() < 0.02 ? 2 : 1), 0, 0];
  };
  return {
    indicator: mean,
    peakGrid: { points: 8, degree: 3 },
    async sample(settings, { work }) {
      const points = settings.map((setting) => ({
        units: Array.from({ length: 6 }, () => unit(Math.log(setting), work)),
      }));
      return { points, paired: false, work };
    },
  };
}

test('a narrow window beside a broad peak gives an interval that covers it, whatever outliers suggest', async () => {
  const seeds = 150;
  let covered = 0;
  for (let seed = 0; seed < seeds; seed++) {
    const random = new Random(seed, Purpose.bootstrap);
    const search = new Search({ settingAt: Math.exp, range: [-3, 3], random, onWork() {} });
    const { low, high } = await search.peak(samplerOf(random), { centre: 0.06, half: 0.04 }, 100);
    covered += Number(low <= 0 && high >= 0);
  }
  expect(covered / seeds).toBeGreaterThan(0.95 - 3 * Math.sqrt((0.95 * 0.05) / seeds));
});

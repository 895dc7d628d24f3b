import { formatPercent } from '../../base/format.ts';
import { type Chart, type Result, stateColors } from '../../index.ts';
import { useLab } from '../state/context.ts';
import { differences } from '../state/differences.ts';
import { RemoveButton } from '../ui/buttons.tsx';

const MOST_PINS = 5;

/** The present result has the colour of prevalence, and each pin another. */
function colorsOf(count: number): string[] {
  return [...stateColors(['I', 'S', 'R', 'E', 'fourth', 'fifth']).values()].slice(0, count + 1);
}

/** `result` is the one that the button pins. */
export function Pins({ result, canPin }: { result?: Result; canPin: boolean }) {
  const { pins, setPins } = useLab();
  const labels = differences([...pins, ...(result ? [result] : [])].map(({ scenario }) => scenario));
  const colors = colorsOf(pins.length).slice(1);
  const isNew = result && !pins.some(({ checksum }) => checksum === result.checksum);
  return (
    <>
      {result && (
        <button
          type="button"
          title="Keep this result, then change a setting to compare"
          disabled={!canPin || !isNew || pins.length >= MOST_PINS}
          onClick={() => setPins([...pins, result])}
        >
          Pin to compare
        </button>
      )}
      {pins.map((pin, at) => (
        <span key={pin.checksum} class="chip">
          <i style={{ background: colors[at] }} />
          <span>{labels[at]}</span>
          <RemoveButton what={`the pin ${labels[at]}`} onClick={() => setPins(pins.toSpliced(at, 1))} />
        </span>
      ))}
    </>
  );
}

/** The prevalence of the present result and of each pin, on the axes of the present one's chart. */
export function pinnedChart(prevalence: Chart, result: Result, pins: readonly Result[]): Chart {
  const results = [result, ...pins];
  const labels = differences(results.map(({ scenario }) => scenario));
  const colors = colorsOf(pins.length);
  const lines = results.map((each, at) => ({ ...each, label: `${at ? '' : 'now: '}${labels[at]}`, color: colors[at] }));
  const points = lines.flatMap(({ times, prevalence: { quantiles }, label }) =>
    times.map((x, at) => ({
      x,
      y: quantiles.p50[at],
      title: `${label}\ntime ${x}: ${formatPercent(quantiles.p50[at])}`,
    })),
  );
  return {
    ...prevalence,
    name: 'pinned',
    title: 'Median prevalence, against the pinned results',
    subtitle: undefined,
    legend: [
      ...lines.map(({ label, color }) => ({ label, color })),
      { label: '50% of runs', color: 'currentColor', kind: 'band', opacity: 0.18 },
    ],
    marks: (Plot, { tooltips }) => [
      ...lines.flatMap(({ times: x, prevalence: { quantiles }, color }) => [
        Plot.areaY(x, { x, y1: quantiles.p25, y2: quantiles.p75, fill: color, fillOpacity: 0.18 }),
        Plot.lineY(quantiles.p50, { x, stroke: color, strokeWidth: 2 }),
      ]),
      tooltips ? Plot.tip(points, Plot.pointer({ x: 'x', y: 'y', title: 'title' })) : null,
    ],
  };
}

// What the gallery's scripts share. Each writes NAME.svg into the working folder, and takes two flags:
// --quick, for smaller networks or fewer runs, and --json, to print the plotted numbers.
import { readFileSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { chartSvg } from 'epilane';

const { values: flags } = parseArgs({ options: { quick: { type: 'boolean' }, json: { type: 'boolean' } } });

export const quick = flags.quick ?? false;
export const [BLUE, RED, GREEN, INK] = ['#0072b2', '#d55e00', '#009e73', 'currentColor'];

/** A scenario file of this folder. */
export function example(name) {
  return JSON.parse(readFileSync(new URL(`${name}.json`, import.meta.url), 'utf8'));
}

/** A generator with one parameter changed: `withParameter('ba:n=100,m=3', 'n', 200)`. */
export function withParameter(generator, name, value) {
  return generator.replace(new RegExp(`(?<=[:,]${name}=)[^,]+`), value);
}

export function percentAxis(label) {
  return { label, tickFormat: '~%', zero: true, nice: true };
}

/**
 * A chart for `chartSvg`. A series is `{ label, color, kind, x, y }`, with lists for x and y, and `line`, `dashed`
 * or `dot` as its kind. `behind(Plot)` may give more marks.
 */
export function seriesChart({ series, behind, ...chart }) {
  const draw = (Plot, { color, kind, x, y, width = 2 }) =>
    kind === 'dot'
      ? Plot.dot(y, { x, y, fill: color, r: 3.5 })
      : Plot.line(y, { x, y, stroke: color, strokeWidth: width, strokeDasharray: kind === 'dashed' ? '6,4' : null });
  return {
    legend: series.filter(({ label }) => label),
    ...chart,
    series,
    marks: (Plot) => [behind?.(Plot), series.map((each) => draw(Plot, each))],
  };
}

/** Draws the charts as the panels of one file, row by row. */
export async function saveFigure(name, charts, { columns = charts.length } = {}) {
  const width = columns === 1 ? 760 : Math.round(1000 / columns);
  const panels = [];
  let [top, bottom] = [0, 0];
  for (const [at, chart] of charts.entries()) {
    const svg = await chartSvg(chart, { width });
    if (at % columns === 0) top = bottom;
    bottom = Math.max(bottom, top + Number(svg.match(/ height="([\d.]+)"/)[1]));
    panels.push(`<g transform="translate(${(at % columns) * width},${top})">${svg}</g>`);
  }
  const size = `width="${columns * width}" height="${bottom}"`;
  const frame = `<svg xmlns="http://www.w3.org/2000/svg" ${size} viewBox="0 0 ${columns * width} ${bottom}">`;
  writeFileSync(`${name}.svg`, `${frame}<rect ${size} fill="#fff"/>\n${panels.join('')}</svg>\n`);
  console.error(`Wrote ${name}.svg`);
  if (flags.json) console.log(JSON.stringify(charts.map(({ title, series }) => ({ title, series }))));
}

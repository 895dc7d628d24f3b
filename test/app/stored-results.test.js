// The fixtures are files that users may hold. A change that fails here needs a migration, never a new fixture in their place.
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { labOfResult, VIEWS } from '../../src/app/views/views.ts';
import { identify } from '../../src/app/work/identify.ts';
import { chartSvg } from '../../src/index.ts';

const folder = new URL('../fixtures/results-1/', import.meta.url);

test.each(readdirSync(folder))('the stored result %s opens whole, in the view of its name', async (name) => {
  const text = readFileSync(new URL(name, folder), 'utf8');
  const { kind, result } = await identify(new File([text], name));
  expect([kind, result]).toEqual(['result', JSON.parse(text)]);
  const { view } = labOfResult(result);
  expect(`${view}.json`).toBe(name);
  const charts = await Promise.all(VIEWS[view].charts(result, []).map((chart) => chartSvg(chart)));
  const tables = Object.values(VIEWS[view].csv?.(result) ?? {}).map((table) => table());
  expect(charts.length).toBeGreaterThan(0);
  for (const output of [...charts, ...tables]) expect(output).not.toMatch(/NaN|undefined/);
});

import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, expect, test } from 'vitest';
import { edgesIn } from './reading.js';

const CLI = fileURLToPath(new URL('../../dist/node/cli.js', import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'epilane-networks-'));
afterAll(() => rmSync(folder, { recursive: true }));

const epilane = (line, input) =>
  spawnSync(process.execPath, [CLI, ...line.split(' ')], { cwd: folder, input, encoding: 'utf8' });
const content = (name) => readFileSync(join(folder, name));

test('info describes standard input, and says how it was read', () => {
  const line = 'info --network - --largest-component --no-header --out info.json --out info.csv --out info.svg';
  const { status, stdout, stderr } = epilane(line, 'a b\nb c\nc a\nc a\nx y\n');
  expect(status).toBe(0);
  expect(stderr).toMatch(
    /^Read standard input as edge list.*merged 1 repeated edge; kept the largest component: 3 nodes/,
  );
  expect(stdout).toMatch(/Transitivity +1\n.*Leading eigenvalue +2\n/s);
  expect(JSON.parse(content('info.json'))).toMatchObject({
    format: 1,
    network: { nodes: 3, edges: 3, assortativity: null },
  });
  expect(String(content('info.csv'))).toMatch(/^node,degree,component,eigenvector\na,2,0,0.577/);
  expect(String(content('info.svg'))).toContain('Degree distribution');
});

test('convert writes every format, and tells what a list of edges leaves out', async () => {
  const names = ['a.txt', 'a.csv.gz', 'a.graphml', 'a.gexf', 'a.epn'];
  const line = `convert --network - --directed --weight 3 --to csv --out ${names.join(' --out ')}`;
  const { stdout, stderr } = epilane(line, 'b a 0.5\nc c 1\n');
  expect(stdout).toBe('source,target,weight,type\nb,a,0.5,Directed\n');
  expect(stderr).toMatch(/leaves out 1 isolated node/);
  const copies = await Promise.all(names.map((name) => edgesIn(content(name), { weight: 'weight' })));
  expect(copies).toEqual(['b>a:0.5', 'b>a:0.5', 'b>a:0.5 c', 'b>a:0.5 c', 'b>a:0.5 c']);
});

test.each([
  ['convert --network x.csv --out x.csv', /already reads/],
  ['convert --network star:n=3 --out x.dot', /convert writes .txt/],
  ['convert --network - --out x.gexf.gz', /XML cannot hold/],
  ['info --network x.csv', /no such file/],
  ['info --network star:n=3 --directed', /--directed has no effect/],
])('%s exits with 2, and writes nothing', (line, message) => {
  const { status, stderr } = epilane(line, 'a\x01 b\n');
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  expect(readdirSync(folder).filter((name) => /^\.?x\./.test(name))).toEqual([]);
});

import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { preview } from 'vite';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { launchChrome } from '../../src/platform/chrome.ts';
import { bundledChrome } from '../../tools/bundled-chrome.js';

const NEWEST_LTS = 26;
const INSTALL_MILLISECONDS = 600_000;
// The same scenario as in consumer/main.ts.
const MAIN_JOB = 'run --network ba:n=2000,m=3 --model sir --beta 0.1 --gamma 0.2 --runs 256 --until 30 --json';

const root = process.cwd();
const work = mkdtempSync(join(tmpdir(), 'epilane-package-'));
const nodeFolders = { current: dirname(process.execPath) };
let expected;

const withNode = (node) => ({ ...process.env, PATH: `${nodeFolders[node]}${delimiter}${process.env.PATH}` });
const bin = (folder, name) => join(work, folder, 'node_modules/.bin', name);

function run(folder, command, words, node = 'current') {
  return execFileSync(command, words, {
    cwd: join(work, folder),
    env: withNode(node),
    encoding: 'utf8',
    stdio: 'pipe',
  });
}

function install(folder, ...packages) {
  cpSync(join(root, 'test/package/consumer'), join(work, folder), { recursive: true });
  run(folder, 'npm', ['install', '--prefer-offline', '--no-audit', ...packages]);
}

function mainJob(folder, backend, node) {
  return JSON.parse(run(folder, bin(folder, 'epilane'), [...MAIN_JOB.split(' '), '--backend', backend], node));
}

beforeAll(() => {
  const words = [join(root, 'dist/node/cli.js'), ...MAIN_JOB.split(' '), '--backend', 'cpu'];
  expected = JSON.parse(run('.', process.execPath, words)).checksum;
  expect(expected).toMatch(/^[0-9a-f]{16}$/);

  const lts = `node-linux-${process.arch}`;
  install('lts', `${lts}@${NEWEST_LTS}`);
  nodeFolders.lts = join(work, 'lts/node_modules', lts, 'bin');
  expect(run('lts', 'node', ['--version'], 'lts')).toMatch(`v${NEWEST_LTS}.`);

  run('.', 'npm', ['pack', '--ignore-scripts', root]);
  install('tarball', tarball(), 'vite', 'typescript@5');
  install('git', `git+${pathToFileURL(root)}`);
}, INSTALL_MILLISECONDS);

afterAll(() => rmSync(work, { recursive: true }));

const tarball = () =>
  join(
    work,
    readdirSync(work).find((name) => name.endsWith('.tgz')),
  );

test('publint finds nothing', () => {
  expect(run('.', join(root, 'node_modules/.bin/publint'), ['run', '--strict', tarball()])).toContain('All good');
});

describe.each([
  ['tarball', 'current'],
  ['tarball', 'lts'],
  ['git', 'current'],
  ['git', 'lts'],
])('from the %s, on the %s Node', (folder, node) => {
  test.each(['cpu', 'webgpu'])('the command runs the main job on %s', (backend) => {
    expect(mainJob(folder, backend, node)).toMatchObject({ checksum: expected, backend: { name: backend } });
  });

  test('the library runs it, and draws a chart', () => {
    const program = `
      import { chartSvg, resultCharts, simulate } from 'epilane';
      const result = await simulate(${JSON.stringify(mainJob(folder, 'cpu', node).scenario)});
      console.log(result.checksum, await chartSvg(resultCharts(result)[0]));`;
    expect(run(folder, 'node', ['--input-type=module', '--eval', program], node)).toMatch(
      new RegExp(`^${expected} .*<svg`, 's'),
    );
  });

  test('the lab is served', async () => {
    const server = spawn(bin(folder, 'epilane'), ['serve', '--port', '0'], { env: withNode(node) });
    onTestFinished(() => server.kill());
    const address = String(await once(server.stdout, 'data')).trim();
    const [, script] = /<script[^>]* src="([^"]+)"/.exec(await (await fetch(address)).text());
    expect((await fetch(new URL(script, address))).status).toBe(200);
  });
});

test.each([
  ['nodenext', 'nodenext'],
  ['esnext', 'bundler'],
])('the types check with module %s', (module, moduleResolution) => {
  const options = ['--strict', '--noEmit', '--skipLibCheck', '--target', 'es2022', '--module', module];
  expect(run('tarball', bin('tarball', 'tsc'), [...options, '--moduleResolution', moduleResolution, 'main.ts'])).toBe(
    '',
  );
});

test('a fresh Vite project bundles no Node code, and runs both backends in Chrome', async () => {
  run('tarball', bin('tarball', 'vite'), ['build']);
  const assets = join(work, 'tarball/dist/assets');
  for (const name of readdirSync(assets)) {
    expect(readFileSync(join(assets, name), 'utf8'), name).not.toMatch(/["'`]node:|browser-external|dawn\.node/);
  }
  const server = await preview({
    root: join(work, 'tarball'),
    configFile: false,
    preview: { host: '127.0.0.1', port: 0 },
  });
  onTestFinished(() => server.close());
  const browser = await launchChrome({ path: bundledChrome(), gpu: 'software' });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(server.resolvedUrls.local[0]);
  const output = await page.waitForSelector('output', { timeout: 120_000 });
  expect(await output.evaluate((element) => element.textContent)).toBe(`${expected} ${expected}`);
});

test('the CPU backend runs when the WebGPU module will not load', () => {
  const binaries = join(work, 'git/node_modules/webgpu/dist');
  for (const name of readdirSync(binaries)) writeFileSync(join(binaries, name, 'dawn.node'), 'broken');
  expect(mainJob('git', 'auto')).toMatchObject({ checksum: expected, backend: { name: 'cpu' } });
  expect(() => mainJob('git', 'webgpu')).toThrow(/WebGPU is not available/);
});

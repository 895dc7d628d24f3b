import { get } from 'node:http';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { serveLab } from '../../tools/serve-lab.js';

let server;
beforeAll(async () => {
  server = await serveLab();
});
afterAll(() => server.stop());

/** `fetch` would tidy the path first. */
function statusOf(path) {
  const { hostname, port } = new URL(server.url);
  return new Promise((resolve) => get({ hostname, port, path }, (response) => resolve(response.resume().statusCode)));
}

test('serves the page and what it names, on the loopback address', async () => {
  expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  const page = await (await fetch(`${server.url}?from=lecture`)).text();
  const script = await fetch(new URL(/src="([^"]+)"/.exec(page)[1], server.url));
  expect([script.status, script.headers.get('content-type')]).toEqual([200, 'text/javascript; charset=utf-8']);
  await script.arrayBuffer();
});

test('serves nothing else', async () => {
  for (const path of ['/../node/cli.js', '/%2e%2e/node/cli.js', '/assets/', '/package.json', '/%']) {
    expect(await statusOf(path), path).toBe(404);
  }
  expect((await fetch(server.url, { method: 'POST' })).status).toBe(405);
});

test('refuses a port that is taken or is none, and ends cleanly on Ctrl-C', async () => {
  await expect(serveLab(['--port', new URL(server.url).port])).rejects.toThrow(/code 2.*another program is using it/);
  await expect(serveLab(['--port', '70000'])).rejects.toThrow(/code 2.*from 0 to 65535/);
  expect(await server.stop()).toBe(0);
});

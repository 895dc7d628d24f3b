// Serves the built lab for its tests and its benchmark. Run from the root.
import { spawn } from 'node:child_process';
import { once } from 'node:events';

/** Starts `epilane serve`, and gives its address and a way to end it. */
export async function serveLab(flags = ['--port', '0']) {
  const server = spawn(process.execPath, ['dist/node/cli.js', 'serve', ...flags]);
  let complaint = '';
  server.stderr.on('data', (text) => {
    complaint += text;
  });
  const closed = once(server, 'close');
  const failed = closed.then(([code]) => Promise.reject(new Error(`exit code ${code}: ${complaint}`)));
  const [address] = await Promise.race([once(server.stdout, 'data'), failed]);
  return {
    url: String(address).trim(),
    async stop() {
      server.kill('SIGINT');
      return (await closed)[0];
    },
  };
}

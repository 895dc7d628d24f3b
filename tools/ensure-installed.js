// Lets `npm start` and `npm test` work in a fresh clone.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';

const root = new URL('..', import.meta.url);
if (!existsSync(new URL('node_modules/vite', root)))
  execSync('npm ci --ignore-scripts', { cwd: root, stdio: 'inherit' });

// Gives tests and benchmarks on Linux a Chrome that needs nothing but npm: the one in @sparticuz/chromium.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { brotliDecompressSync } from 'node:zlib';

// The libraries and fonts are those that a fresh machine lacks.
const LAUNCHER = `#!/bin/sh
here=$(dirname "$0")
export LD_LIBRARY_PATH="$here/lib:$here"
[ -e /etc/fonts/fonts.conf ] || export FONTCONFIG_FILE="$here/fonts.conf"
exec "$here/chromium" "$@"
`;
const FONTS = '<fontconfig><dir prefix="relative">fonts</dir><cachedir prefix="xdg">fontconfig</cachedir></fontconfig>';

/** A path for `launchChrome` or EPILANE_CHROME; undefined where an installed Chrome must serve. Run from the root. */
export function bundledChrome() {
  if (process.env.EPILANE_CHROME || process.platform !== 'linux' || process.arch !== 'x64') {
    return process.env.EPILANE_CHROME;
  }
  const modules = join(process.cwd(), 'node_modules');
  const folder = join(modules, '.cache/chrome');
  if (!existsSync(folder)) {
    mkdirSync(join(modules, '.cache'), { recursive: true });
    unpack(join(modules, '@sparticuz/chromium/bin'), folder);
  }
  return join(folder, 'launch');
}

/** Test files run side by side, so the folder appears whole or not at all. */
function unpack(source, folder) {
  const draft = mkdtempSync(`${folder}-`);
  const read = (name) => brotliDecompressSync(readFileSync(join(source, `${name}.br`)));
  for (const name of ['al2023', 'fonts', 'swiftshader']) {
    execFileSync('tar', ['-x', '-C', draft], { input: read(`${name}.tar`) });
  }
  writeFileSync(join(draft, 'chromium'), read('chromium'), { mode: 0o755 });
  writeFileSync(join(draft, 'launch'), LAUNCHER, { mode: 0o755 });
  writeFileSync(join(draft, 'fonts.conf'), FONTS);
  try {
    renameSync(draft, folder);
  } catch (error) {
    rmSync(draft, { recursive: true });
    if (!existsSync(folder)) throw error;
  }
}

import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative, resolve } from 'node:path';
import type { Plugin } from 'vite';

const SUFFIX = '?wasm';
const CACHE = 'node_modules/.cache/assemblyscript';
const FLAGS = [
  '-O3',
  '--noAssert',
  '--runtime',
  'stub',
  '--enable',
  'simd',
  '--use',
  'abort=',
  '--disableWarning',
  '201',
];

/** Compiles `import code from './kernel.ts?wasm'` with AssemblyScript into the module's bytes, as base64. */
export function assemblyScript(): Plugin {
  return {
    name: 'assemblyscript',
    enforce: 'pre',
    async load(id) {
      if (!id.endsWith(SUFFIX)) return;
      const entry = id.slice(0, -SUFFIX.length);
      const sources = collectSources(entry, new Map());
      for (const file of sources.keys()) this.addWatchFile(file);
      return `export default '${(await compileCached(entry, sources)).toString('base64')}';`;
    },
  };
}

/** The linter cannot parse decorators on functions, so kernels mark inlining with a comment line. */
function readSource(file: string): string {
  return readFileSync(file, 'utf8').replace(/^(\s*)\/\/ @inline$/gm, '$1@inline');
}

function collectSources(file: string, sources: Map<string, string>): Map<string, string> {
  if (sources.has(file)) return sources;
  const text = readSource(file);
  sources.set(file, text);
  for (const [, path] of text.matchAll(/from '(\.[^']+)'/g))
    collectSources(resolve(dirname(file), `${path}.ts`), sources);
  return sources;
}

async function compileCached(entry: string, sources: Map<string, string>): Promise<Buffer> {
  const { version } = createRequire(import.meta.url)('assemblyscript/package.json');
  const digest = createHash('sha256').update(JSON.stringify([version, FLAGS, ...sources.values()]));
  const cached = join(CACHE, `${digest.digest('hex')}.wasm`);
  try {
    return readFileSync(cached);
  } catch {
    const binary = await compile(entry, sources);
    mkdirSync(CACHE, { recursive: true });
    writeFileSync(`${cached}.${process.pid}`, binary);
    renameSync(`${cached}.${process.pid}`, cached);
    return binary;
  }
}

async function compile(entry: string, sources: Map<string, string>): Promise<Buffer> {
  // A computed name keeps AssemblyScript's global declarations out of the type check.
  const asc = await import(/* @vite-ignore */ ['assemblyscript', 'asc'].join('/'));
  let binary = Buffer.alloc(0);
  const { error, stderr } = await asc.main([relative('.', entry), '--outFile', 'out.wasm', ...FLAGS], {
    readFile: (name: string, base: string) => sources.get(resolve(base, name)) ?? null,
    writeFile: (_name: string, contents: Uint8Array) => {
      binary = Buffer.from(contents);
    },
  });
  if (error) throw new Error(`${error.message}\n${stderr}`);
  return binary;
}

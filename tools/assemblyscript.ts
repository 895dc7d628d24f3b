import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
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
  // The first slots of the table are for functions that the host adds: see src/runtime/wasm/assembler.ts.
  '--exportTable',
  '--tableBase',
  '1024',
];

/**
 * Makes `import code from './kernel.wasm'` the bytes of kernel.ts, compiled with AssemblyScript, as base64.
 * It also renews kernel.d.wasm.ts, which types the exports, and is committed so that `tsc` needs no build.
 */
export function assemblyScript(): Plugin {
  return {
    name: 'assemblyscript',
    enforce: 'pre',
    resolveId(path, importer) {
      if (!importer || !/^\..*\.wasm$/.test(path)) return;
      return resolve(dirname(importer), path.replace(/wasm$/, 'ts')) + SUFFIX;
    },
    async load(id) {
      if (!id.endsWith(SUFFIX)) return;
      const entry = id.slice(0, -SUFFIX.length);
      const sources = collectSources(entry, new Map());
      for (const file of sources.keys()) this.addWatchFile(file);
      const binary = await compileCached(entry, sources);
      writeDeclarations(entry, binary, [...sources.values()].join('\n'));
      return `export default '${binary.toString('base64')}';`;
    },
  };
}

const HOST_TYPES: Record<string, string> = { u64: 'bigint', i64: 'bigint', bool: 'number | boolean', void: 'void' };

function writeDeclarations(entry: string, binary: Buffer, source: string): void {
  const exported = WebAssembly.Module.exports(new WebAssembly.Module(new Uint8Array(binary)));
  const lines = exported.flatMap(({ name, kind }) => {
    if (kind !== 'function') return kind === 'global' ? `  ${name}: number;\n` : [];
    const found = [...source.matchAll(new RegExp(`^export function ${name}(\\([^)]*\\): \\w+)`, 'gm'))];
    if (found.length !== 1) throw new Error(`${entry} exports ${name}, so just one function must have that name.`);
    const signature = found[0][1].replace(/(?<=\()\s+|,\s*(?=\))/g, '').replace(/\s+/g, ' ');
    return `  ${name}${signature.replace(/: (\w+)/g, (_, type) => `: ${HOST_TYPES[type] ?? 'number'}`)};\n`;
  });
  const text =
    `// Written by the build: see tools/assemblyscript.ts.\nexport interface Exports {\n${lines.sort().join('')}}\n` +
    'declare const code: string & { readonly exports?: Exports };\nexport default code;\n';
  const file = entry.replace(/ts$/, 'd.wasm.ts');
  if (!existsSync(file) || readFileSync(file, 'utf8').replaceAll('\r', '') !== text) writeFileSync(file, text);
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

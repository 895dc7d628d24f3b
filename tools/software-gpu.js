#!/usr/bin/env node
// Gives Linux machines without a GPU a WebGPU adapter: SwiftShader, unpacked from @sparticuz/chromium.
// As a command it runs another one with that adapter: node tools/software-gpu.js COMMAND [ARGUMENTS]
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { brotliDecompressSync } from 'node:zlib';

const modules = fileURLToPath(new URL('../node_modules', import.meta.url));

/** Environment variables under which Dawn finds SwiftShader; none where the system has its own adapter or choice. */
export function softwareGpuEnvironment() {
  if (process.platform !== 'linux' || process.arch !== 'x64' || process.env.VK_ICD_FILENAMES) return {};
  const folder = join(modules, '.cache/swiftshader');
  const manifest = join(folder, 'vk_swiftshader_icd.json');
  if (!existsSync(manifest)) {
    mkdirSync(folder, { recursive: true });
    const archive = readFileSync(join(modules, '@sparticuz/chromium/bin/swiftshader.tar.br'));
    execFileSync('tar', ['-x', '-C', folder], { input: brotliDecompressSync(archive) });
  }
  // The folder also holds a Vulkan loader, which a fresh machine lacks.
  const libraries = [process.env.LD_LIBRARY_PATH, folder].filter(Boolean).join(delimiter);
  return { VK_ICD_FILENAMES: manifest, LD_LIBRARY_PATH: libraries };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [command, ...rest] = process.argv.slice(2);
  const env = { ...process.env, ...softwareGpuEnvironment() };
  const done = spawnSync(command, rest, { stdio: 'inherit', env });
  if (done.error) console.error(`Cannot run ${command}: ${done.error.message}`);
  process.exitCode = done.status ?? 1;
}

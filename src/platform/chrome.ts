import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { Browser } from 'puppeteer-core';
import { InputError } from '../base/errors.ts';

export interface ChromeOptions {
  /** The program. Default: the environment variable EPILANE_CHROME, else a Chrome or Chromium that is installed. */
  readonly path?: string;
  /** What WebGPU runs on: the machine's GPU, or SwiftShader. */
  readonly gpu: 'hardware' | 'software';
}

const NAMES = ['google-chrome', 'google-chrome-stable', 'chromium', 'chromium-browser', 'chrome', 'chrome.exe'];
const USUAL_PLACES = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  '/Applications/Chromium.app/Contents/MacOS/Chromium',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
];

const QUIET_FLAGS = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
  '--no-first-run',
];
const LINUX_GPU_FLAGS = ['--use-angle=vulkan', '--enable-features=Vulkan', '--disable-vulkan-surface'];
const GPU_FLAGS = {
  hardware: ['--enable-gpu', ...(process.platform === 'linux' ? LINUX_GPU_FLAGS : [])],
  software: [
    '--enable-features=Vulkan',
    '--use-vulkan=swiftshader',
    '--use-angle=swiftshader',
    '--use-webgpu-adapter=swiftshader',
    // The same for WebGL, which the lab draws networks with.
    '--enable-unsafe-swiftshader',
  ],
};
const LAUNCH_MS = 120_000;

/** Starts headless Chrome with WebGPU, which only pages on localhost or HTTPS get. The caller closes it. */
export async function launchChrome({ path, gpu }: ChromeOptions): Promise<Browser> {
  const executablePath = findChrome(path);
  const { launch } = await import('puppeteer-core');
  // Chrome's sandbox refuses to start as root.
  const rootFlags = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  return launch({
    executablePath,
    // Plain --headless, which both Chrome and chrome-headless-shell take.
    headless: 'shell',
    args: ['--enable-unsafe-webgpu', ...GPU_FLAGS[gpu], ...QUIET_FLAGS, ...rootFlags],
    // A pipe opens no debugging port to the machine's other users.
    pipe: true,
    timeout: LAUNCH_MS,
    protocolTimeout: 0,
    handleSIGINT: false,
    handleSIGTERM: false,
  });
}

export function findChrome(path = process.env.EPILANE_CHROME): string {
  if (path) {
    if (isProgram(path)) return path;
    throw new InputError(`Chrome was to be at ${path}, but there is no program there. Check the path.`);
  }
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const found = [...NAMES.flatMap((name) => folders.map((folder) => join(folder, name))), ...USUAL_PLACES].find(
    isProgram,
  );
  if (found) return found;
  throw new InputError('Chrome was not found. Install Chrome or Chromium, or set EPILANE_CHROME to its path.');
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

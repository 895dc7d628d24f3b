import { createReadStream } from 'node:fs';
import { availableParallelism, totalmem } from 'node:os';
import { Worker } from 'node:worker_threads';
import { InputError } from '../base/errors.ts';
import type { Platform } from './platform.ts';

const FILE_FAULTS: Record<string, string> = {
  ENOENT: 'there is no such file. Check the path',
  ENOTDIR: 'there is no such file. Check the path',
  EISDIR: 'it is a folder. Name a file inside it',
  EACCES: 'permission is denied. Check who may read it',
};

// Node aborts if Dawn's entry point is collected while a device lives, so each is kept for good.
const entryPoints = new Map<string | undefined, GPU>();

export const platform: Platform = {
  threads() {
    const allotted = Number(process.env.SLURM_CPUS_PER_TASK);
    return Math.min(availableParallelism(), allotted >= 1 ? allotted : Number.POSITIVE_INFINITY);
  },

  memoryBytes: () => Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY),

  async loadWebGpu(adapterName) {
    const { create, globals } = await import('webgpu');
    Object.assign(globalThis, globals);
    const gpu = entryPoints.get(adapterName) ?? create(adapterName ? [`adapter=${adapterName}`] : []);
    entryPoints.set(adapterName, gpu);
    return gpu;
  },

  startWorker(handlerSource, onMessage, onError) {
    const source = `const port = require('node:worker_threads').parentPort, handle = ${handlerSource};
      port.on('message', (message) => handle(message, (reply, transfer) => port.postMessage(reply, transfer)));`;
    // Flags of the parent, such as --input-type, must not change how the source is read.
    const worker = new Worker(source, { eval: true, execArgv: [] }).on('message', onMessage).on('error', onError);
    return {
      post: (message) => worker.postMessage(message),
      setBusy: (busy) => (busy ? worker.ref() : worker.unref()),
      stop: async () => void (await worker.terminate()),
    };
  },

  async *readFile(path) {
    try {
      yield* path === '-' ? process.stdin : createReadStream(path, { highWaterMark: 1 << 20 });
    } catch (error) {
      const { code = '', message } = error as NodeJS.ErrnoException;
      throw new InputError(`Cannot read ${path}: ${FILE_FAULTS[code] ?? message}.`);
    }
  },

  async chartDocument() {
    const { parseHTML } = await import('linkedom');
    return parseHTML('<!doctype html><html><body></body></html>').document;
  },
};

import { formatBytes, roundUp } from '../../base/bytes.ts';
import { InputError } from '../../base/errors.ts';
import { FAMILY_RUNS } from '../resampling.ts';
import { Buffers } from '../webgpu/buffers.ts';
import type { Gpu } from '../webgpu/gpu.ts';
import { BATCH_BYTES, toTallies, unending } from './batch.ts';
import type { Program } from './program.ts';
import { blockWords, type Capacity, type NetworkBuffers, simulateBatch, talliesLayout } from './webgpu-batch.ts';
import { Fault, RUN_BYTES } from './webgpu-layout.ts';
import type { Wiring } from './wiring.ts';
import type { Simulator, Task, Workload } from './workload.ts';

/** A software adapter's buffers are the host's memory, and more runs at once would not make it faster. */
const SOFTWARE_BYTES = 2 ** 29 + 2 ** 28;
const MOST_BATCH_RUNS = 2 ** 16;
const FIRST_OPEN_RECORDS = 256;

/** Fits batches to the device. One that runs out of room starts again with more, and with fewer runs if need be. */
export class GpuSimulator implements Simulator {
  private readonly networkBuffers: Buffers;
  private uploaded?: { wiring: Wiring; network: NetworkBuffers };
  /** What earlier batches turned out to need. */
  private needed: Capacity = { events: 0, records: FIRST_OPEN_RECORDS };

  constructor(private readonly gpu: Gpu) {
    this.networkBuffers = new Buffers(gpu);
  }

  async run(workload: Workload): Promise<void> {
    for (let task = workload.next(); task; task = workload.next()) await this.runBatch(task, workload);
  }

  async close(): Promise<void> {
    this.networkBuffers.destroy();
    this.uploaded = undefined;
  }

  private async runBatch(task: Task, workload: Workload): Promise<void> {
    const { gpu } = this;
    const { program } = task;
    const unit = program.features.RESAMPLED ? FAMILY_RUNS : 1;
    const capacity = {
      // Few nodes are cases at once in the runs that are resampled.
      events: Math.max(this.needed.events, 64 + Math.ceil(program.network.nodeCount / (unit > 1 ? 8 : 1))),
      // Moves between the last record and the horizon need a row too.
      records: program.recordCount ? program.recordCount + 1 : this.needed.records,
    };
    const fitting = Math.min(
      this.runsThatFit(program, capacity, unit),
      roundUp(Math.min(workload.batchRuns, MOST_BATCH_RUNS), unit),
    );
    const network = this.upload(program);
    const evenShare = roundUp(task.runsLeft / Math.ceil(task.runsLeft / fitting), unit);
    const batch = task.claim(evenShare, unit, Math.min(4 * BATCH_BYTES, gpu.limits.bindingBytes / 4));
    const buffers = new Buffers(gpu);
    const watcher = { signal: workload.signal, onProgress: (runs: number) => workload.report(batch, runs) };
    const output = await simulateBatch({ gpu, buffers, network }, program, batch, capacity, watcher).finally(() =>
      buffers.destroy(),
    );
    if (typeof output !== 'number') return workload.deliver(task, batch, toTallies(program, batch, output));
    if (output & Fault.UNENDING) throw unending(program);
    this.needed = {
      events: output & Fault.QUEUE_FULL ? 2 * capacity.events : this.needed.events,
      records: output & Fault.RECORDS_FULL ? 4 * capacity.records : this.needed.records,
    };
    workload.report(batch, 0);
    task.release(batch);
  }

  /** A multiple of `unit`. Throws if not even that many fit. */
  private runsThatFit(program: Program, capacity: Capacity, unit: number): number {
    const { bindingBytes, memoryBytes } = this.gpu.limits;
    const { wiring, network, tables } = program;
    const blockBytes = 4 * blockWords(program, capacity);
    const [sharedTallies, oneRun] = [0, 1].map((runs) => 4 * talliesLayout(program, runs, capacity).words);
    const tallyBytes = oneRun - sharedTallies;
    const fixed = [wiring.rows, wiring.lightness, network.neighbours, tables];
    const fixedBytes = fixed.reduce((sum, { byteLength }) => sum + byteLength, sharedTallies);
    const runBytes = blockBytes + tallyBytes + RUN_BYTES;
    const possible = Math.min(
      bindingBytes / blockBytes,
      (bindingBytes - sharedTallies) / tallyBytes,
      (memoryBytes - fixedBytes) / runBytes,
    );
    if (possible < unit) {
      throw new InputError(
        `The GPU needs ${formatBytes(fixedBytes + unit * runBytes)} for the network and ${unit > 1 ? `${unit} runs` : 'one run'}, ` +
          `and its limits are ${formatBytes(memoryBytes)} in all and ${formatBytes(bindingBytes)} in one buffer. ` +
          'Use the cpu backend, a smaller network, or a larger `every`.',
      );
    }
    const wanted = Math.min(
      possible,
      (4 * BATCH_BYTES) / tallyBytes,
      this.gpu.software ? SOFTWARE_BYTES / runBytes : Infinity,
    );
    return Math.max(1, Math.floor(wanted / unit)) * unit;
  }

  private upload({ wiring, network }: Program): NetworkBuffers {
    if (this.uploaded?.wiring === wiring) return this.uploaded.network;
    this.close();
    const buffers = {
      rows: this.networkBuffers.upload('the degrees', wiring.rows),
      neighbours: this.networkBuffers.upload('the edges', network.neighbours),
      lightness: this.networkBuffers.upload('the weights', wiring.lightness),
    };
    this.uploaded = { wiring, network: buffers };
    return buffers;
  }
}

import { formatBytes, roundUp } from '../../../base/bytes.ts';
import { InputError } from '../../../base/errors.ts';
import { FAMILY_RUNS } from '../../resampling.ts';
import { Buffers } from '../../webgpu/buffers.ts';
import type { Gpu } from '../../webgpu/gpu.ts';
import { BATCH_BYTES, type Batch, recordWords, toTallies, unending } from '../batch.ts';
import type { Program } from '../program.ts';
import type { Wiring } from '../wiring.ts';
import type { Simulator, Task, Workload } from '../workload.ts';
import { EventMethod } from './events.ts';
import { type Capacity, Fault, type Method, SETTINGS_BYTES } from './method.ts';
import { isShortestPaths, PathMethod } from './paths.ts';

/** A software adapter's buffers are the host's memory, and more runs at once would not make it faster. */
const SOFTWARE_BYTES = 2 ** 29;

/** Fits batches to the device. One that runs out of room starts again with more, and with fewer runs if need be. */
export class GpuSimulator implements Simulator {
  private readonly networkBuffers: Buffers;
  private uploaded?: { wiring: Wiring; bindings: Record<'offsets' | 'neighbours' | 'lightness', GPUBuffer> };

  constructor(private readonly gpu: Gpu) {
    this.networkBuffers = new Buffers(gpu);
  }

  async run(workload: Workload): Promise<void> {
    for (let task = workload.next(); task; task = workload.next()) await this.runTask(task, workload);
  }

  async close(): Promise<void> {
    this.networkBuffers.destroy();
    this.uploaded = undefined;
  }

  private async runTask(task: Task, workload: Workload): Promise<void> {
    const { gpu } = this;
    const { program } = task;
    const { nodeCount } = program.network;
    const unit = program.job.quasiStationary ? FAMILY_RUNS : 1;
    const Chosen = isShortestPaths(program) ? PathMethod : EventMethod;
    const capacity = {
      // Few nodes are cases at once in the runs that are resampled.
      events: 64 + Math.ceil(nodeCount * (unit > 1 ? 0.25 : 2)),
      // Moves between the last record and the horizon need a row too.
      records: program.recordCount ? program.recordCount + 1 : 256,
    };
    while (task.runsLeft > 0) {
      const method = new Chosen(gpu, program, capacity);
      const fitting = Math.min(this.runsThatFit(program, method, capacity, unit), roundUp(workload.batchRuns, unit));
      const evenShare = roundUp(task.runsLeft / Math.ceil(task.runsLeft / fitting), unit);
      const batch = task.claim(evenShare, unit, Math.min(4 * BATCH_BYTES, gpu.limits.bindingBytes / 4));
      const output = await this.simulate(method, program, batch, workload);
      if (typeof output !== 'number') {
        await workload.deliver(task, batch, toTallies(program, batch, output));
        continue;
      }
      if (output & Fault.UNENDING) throw unending(program);
      if (output & Fault.QUEUE_FULL) capacity.events *= 2;
      if (output & Fault.RECORDS_FULL) capacity.records *= 4;
      workload.report(batch, 0);
      task.release(batch);
    }
  }

  private async simulate(method: Method, program: Program, batch: Batch, workload: Workload) {
    const buffers = new Buffers(this.gpu);
    try {
      const bindings = {
        ...this.upload(program),
        settings: buffers.uniform('the settings', SETTINGS_BYTES),
        tables: buffers.upload('the model', program.tables),
        placements: buffers.upload('the initial states', batch.placements),
      };
      buffers.write(bindings.settings, 0, program.settings);
      const onProgress = (runs: number) => workload.report(batch, runs);
      return await method.simulate(batch, { buffers, bindings, signal: workload.signal, onProgress });
    } finally {
      buffers.destroy();
    }
  }

  /** A multiple of `unit`. Throws if not even that many fit. */
  private runsThatFit(program: Program, method: Method, capacity: Capacity, unit: number): number {
    const { bindingBytes, memoryBytes } = this.gpu.limits;
    const { wiring, network, tables } = program;
    const fixed = [network.offsets, network.neighbours, wiring.lightness, tables].map(({ byteLength }) => byteLength);
    const total = (sizes: number[]) => sizes.reduce((sum, bytes) => sum + bytes);
    const sizesFor = (runs: number) => [...fixed, ...method.bufferBytes(runs)];
    const fits = (runs: number) => Math.max(...sizesFor(runs)) <= bindingBytes && total(sizesFor(runs)) <= memoryBytes;
    if (!fits(unit)) {
      throw new InputError(
        `For this network and ${unit > 1 ? `${unit} runs` : 'one run'}, the GPU needs ` +
          `${formatBytes(total(sizesFor(unit)))}, with ${formatBytes(Math.max(...sizesFor(unit)))} in one buffer. ` +
          `Its limits are ${formatBytes(memoryBytes)} and ${formatBytes(bindingBytes)}. ` +
          'Use the cpu backend, a smaller network, or a larger `every`.',
      );
    }
    const isWanted = (runs: number) =>
      runs <= method.mostRuns &&
      capacity.records * recordWords(program, runs) <= BATCH_BYTES &&
      !(this.gpu.software && total(method.bufferBytes(runs)) > SOFTWARE_BYTES);
    let runs = unit;
    for (let more = unit * 2 ** 16; more >= unit; more /= 2)
      if (fits(runs + more) && isWanted(runs + more)) runs += more;
    return runs;
  }

  private upload({ wiring, network }: Program) {
    if (this.uploaded?.wiring !== wiring) {
      this.networkBuffers.destroy();
      const bindings = {
        offsets: this.networkBuffers.upload('the degrees', network.offsets),
        neighbours: this.networkBuffers.upload('the edges', network.neighbours),
        lightness: this.networkBuffers.upload('the weights', wiring.lightness),
      };
      this.uploaded = { wiring, bindings };
    }
    return this.uploaded.bindings;
  }
}

import { GpuLimitError } from '../../../base/errors.ts';
import { type Adjacency, incoming } from '../../../network/network.ts';
import { fitToGpu, largest } from '../../../runtime/memory.ts';
import type { Monitor } from '../../../runtime/scheduler.ts';
import { Buffers } from '../../../runtime/webgpu/buffers.ts';
import type { Gpu } from '../../../runtime/webgpu/gpu.ts';
import type { Arcs } from '../arcs.ts';
import { BATCH_BYTES, type Batch, notEndedError, recordWords } from '../batch.ts';
import type { CompiledJob } from '../compile.ts';
import type { JobQueue } from '../job-queue.ts';
import { EventLoop } from './event-loop.ts';
import type { JobBindings } from './kernels.ts';
import { Fault } from './layout.ts';
import type { Capacity, Method } from './method.ts';
import { ShortestPaths, suitsShortestPaths } from './paths.ts';

/** A software adapter's buffers are the host's memory, and more runs at once would not make it faster. */
const SOFTWARE_BYTES = 2 ** 29;
const MOST_NEIGHBOURS = 4096;
/** A GPU thread is far slower than a CPU's, so it takes many to win. On a small network the time is short either way. */
const LEAST_THREADS = 1024;
const SMALL_NODES = 1000;

/** Fits batches to the device. One that runs out of room starts again with more, and with fewer runs if need be. */
export class GpuSimulator {
  private readonly networkBuffers: Buffers;
  private uploaded?: { arcs: Arcs; bindings: Omit<JobBindings, 'settings' | 'tables' | 'placements'> };

  /** @param mayDecline Whether the CPU takes over a job that would leave the GPU nearly idle. */
  constructor(
    private readonly gpu: Gpu,
    private readonly mayDecline = false,
  ) {
    this.networkBuffers = new Buffers(gpu);
  }

  async run(queue: JobQueue): Promise<void> {
    const buffers = new Buffers(this.gpu);
    let current: ReturnType<GpuSimulator['allocate']>;
    const allocate = (compiled: CompiledJob, capacity: Capacity, runsLeft: number) => {
      buffers.destroy();
      current = this.allocate(compiled, capacity, buffers, runsLeft, queue.observer.batchRuns);
    };
    const size = (compiled: CompiledJob): [number, number] => {
      if (current?.compiled !== compiled) allocate(compiled, firstCapacity(compiled), queue.jobRunsLeft);
      return [current.batchRuns, Math.min(4 * BATCH_BYTES, this.gpu.limits.bindingBytes / 4)];
    };
    const simulate = async (batch: Batch, monitor: Required<Monitor>) => {
      const { method, storage, capacity, compiled } = current;
      const own = new Buffers(this.gpu);
      const bindings = { ...current.bindings, placements: own.upload('the initial states', batch.placements) };
      const context = { ...monitor, buffers: own, storage, bindings };
      const output = await method.simulate(batch, context).finally(() => own.destroy());
      if (typeof output !== 'number') return output;
      if (output & Fault.notEnded) throw notEndedError(compiled);
      if (output & Fault.queueFull) capacity.events *= 2;
      if (output & Fault.recordsFull) capacity.records *= 4;
      allocate(compiled, capacity, queue.jobRunsLeft + batch.runCount);
    };
    await queue.run(1, size, simulate).finally(() => buffers.destroy());
  }

  close(): void {
    this.networkBuffers.destroy();
    this.uploaded = undefined;
  }

  /** Picks the method, and makes buffers for batches of even size. */
  private allocate(compiled: CompiledJob, capacity: Capacity, buffers: Buffers, runsLeft: number, most = Infinity) {
    checkDegrees(compiled);
    const method: Method = new (suitsShortestPaths(compiled) ? ShortestPaths : EventLoop)(this.gpu, compiled, capacity);
    const fitting = Math.min(this.runsThatFit(compiled, method, capacity), most);
    const threads = Math.min(this.runsThatFit(compiled, method, capacity), runsLeft);
    if (
      this.mayDecline &&
      method instanceof EventLoop &&
      threads < LEAST_THREADS &&
      compiled.network.nodeCount > SMALL_NODES
    ) {
      throw new GpuLimitError(
        `Each run of this job is one GPU thread, and only ${threads} would run at once. Use the cpu backend.`,
      );
    }
    const batchRuns = Math.ceil(runsLeft / Math.ceil(runsLeft / fitting));
    const storage = method.bufferBytes(batchRuns).map((bytes) => buffers.storage('the runs', bytes));
    const settings = buffers.uniform('the settings', compiled.settings.byteLength);
    buffers.write(settings, 0, compiled.settings);
    const bindings = { ...this.upload(compiled), settings, tables: buffers.upload('the model', compiled.tables) };
    return { compiled, capacity, method, batchRuns, storage, bindings };
  }

  /** Throws if not even one fits. */
  private runsThatFit(compiled: CompiledJob, method: Method, capacity: Capacity): number {
    const { arcs, tables } = compiled;
    const isWanted = (runs: number) =>
      capacity.records * recordWords(compiled, runs) <= BATCH_BYTES &&
      !(this.gpu.software && method.bufferBytes(runs).reduce((sum, bytes) => sum + bytes) > SOFTWARE_BYTES);
    const wanted = largest(method.maxRuns, isWanted);
    const buffersFor = (runs: number) =>
      [
        ['the degrees', arcs.offsets.byteLength],
        ['the edges', arcs.neighbours.byteLength],
        ['the weights', arcs.data.byteLength],
        ['the model', tables.byteLength],
        ...method.bufferBytes(runs).map((bytes) => ['the runs', bytes] as const),
      ] as const;
    const remedy = 'Use the cpu backend, a smaller network, or a larger `every`.';
    return fitToGpu(this.gpu.limits, wanted, buffersFor, remedy);
  }

  private upload({ arcs }: CompiledJob) {
    if (this.uploaded?.arcs !== arcs) {
      this.close();
      const bindings = {
        offsets: this.networkBuffers.upload('the degrees', arcs.offsets),
        neighbours: this.networkBuffers.upload('the edges', arcs.neighbours),
        arc_data: this.networkBuffers.upload('the weights', arcs.data),
      };
      this.uploaded = { arcs, bindings };
    }
    return this.uploaded.bindings;
  }
}

function firstCapacity({ network, recordCount }: CompiledJob): Capacity {
  return {
    events: 32 + network.nodeCount,
    // Transitions between the last record and the horizon need a row too.
    records: recordCount ? recordCount + 1 : 256,
  };
}

/** A thread reads all of a node's neighbours for a response, within the iterations that a driver allows a loop. */
function checkDegrees({ features, network }: CompiledJob): void {
  const isWide = ({ offsets }: Adjacency) =>
    offsets.some((end, node) => node > 0 && end - offsets[node - 1] > MOST_NEIGHBOURS);
  if (!features.wakes || !(isWide(network) || isWide(incoming(network)))) return;
  throw new GpuLimitError(
    `On a GPU, this rule can read at most ${MOST_NEIGHBOURS} neighbours of a node. Use the cpu backend.`,
  );
}

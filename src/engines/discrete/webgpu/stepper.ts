import { type Fields, pack } from '../../../runtime/layout.ts';
import type { Gpu } from '../../../runtime/webgpu/gpu.ts';
import type { Kernel } from '../../../runtime/webgpu/kernel.ts';
import { Pacer } from '../../../runtime/webgpu/pacer.ts';
import * as L from '../layout.ts';
import { flowCount, tallyWords } from '../program.ts';
import type { Stepper, Steps } from '../stepper.ts';
import type { KernelName } from './bindings.ts';
import { compileKernel, contactsOf, type Visits } from './kernels.ts';
import { mergeLevels } from './slabs.ts';
import { BATCH_BYTES, type Workspace } from './workspace.ts';

/** Of a sparse step that visits no node, against one that visits all. */
const LEAST_SPARSE_COST = 1 / 32;
/** The nodes that each run draws in a dispatch: a few milliseconds of waiting for memory. */
const DRAWN_AT_ONCE = 4096;
/** With fewer threads on light nodes, a kernel of their own would not repay compiling it, unless it has hubs to read. */
const LEAST_LIGHT_THREADS = 2 ** 12;

/** A kernel with its bind groups, by slab and parity or level. */
interface Bound {
  kernel: Kernel;
  group(slab: number, parity: number, level?: number): GPUBindGroup;
}

type StepKernels = Partial<Record<KernelName | 'lightStep' | 'pieces', Bound>>;

export class GpuStepper implements Stepper {
  readonly maxSteps: number;
  readonly activatesPlacements = false;
  readonly leastDrawn: number;
  /** Dense and sparse steps are timed apart, since neither says what the other costs. */
  private readonly pacers: Record<'dense' | 'sparse', Pacer>;
  private readonly kernels = new Map<string, Bound>();
  private vectors = 0;
  private parity = 0;
  /** The end of the encoding of the last call of `advance`, which the next waits for. */
  private encoded: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly gpu: Gpu,
    private readonly space: Workspace,
  ) {
    this.maxSteps = space.sizes.steps;
    this.pacers = { dense: new Pacer(gpu), sparse: new Pacer(gpu) };
    // Drawn nodes are marked in the spare buffer of sources, and placing them takes a pass over all nodes.
    const hasRoom = space.program.shape.sourcePlanes > 0 && space.sources[0].length === 1;
    this.leastDrawn = hasRoom ? Math.max(2 ** 12, space.sizes.nodeCount / 4) : Infinity;
  }

  async reset(vectors: number): Promise<void> {
    const { slabs, sources, shared } = this.space;
    this.vectors = vectors;
    const cleared = [
      shared.activity,
      ...sources.flat(),
      ...slabs.flatMap((slab) => [slab.private_planes, slab.node_tallies]),
    ];
    await this.gpu.submit((encoder) => {
      for (const buffer of cleared) encoder.clearBuffer(buffer);
    });
  }

  async writeTables(offset: number, words: Uint32Array): Promise<void> {
    this.space.buffers.write(this.space.shared.tables, 4 * offset, words);
  }

  async place(entries: Uint32Array, time: number): Promise<void> {
    const { slabs } = this.space.parts;
    const words = this.space.sizes.bytes['the starting nodes'] / 4 - slabs.length - 1;
    const room = words - (words % L.Placement.WORDS);
    const firstNodes = slabs.map(({ firstNode }) => firstNode);
    for (let done = 0; done < entries.length; done += room) {
      const input = sortBySlab(entries.subarray(done, done + room), firstNodes);
      await this.forEachSlab('place', input, time, (slab) => (input[slab + 1] - input[slab]) / L.Placement.WORDS);
    }
  }

  async draw(draws: readonly Fields<typeof L.Draw>[], signal?: AbortSignal): Promise<void> {
    const { kernel, group } = await this.bound('draw');
    for (const draw of draws) {
      const [count, runCount] = [Number(draw.count), Number(draw.runCount)];
      for (let done = 0; done < count; done += DRAWN_AT_ONCE) {
        signal?.throwIfAborted();
        const part = { count: Math.min(DRAWN_AT_ONCE, count - done), startsStream: done === 0 && draw.startsStream };
        await this.submitWith(pack(L.Draw, { ...draw, ...part }), 0, (pass) =>
          kernel.dispatch(pass, group(0, this.parity), runCount),
        );
      }
      await this.forEachSlab('placeDrawn', pack(L.Draw, draw), 0, (slab) => this.itemsOf(slab));
    }
  }

  writeTriggers(words: Uint32Array): void {
    this.space.buffers.write(this.space.shared.triggers, 0, words);
  }

  copyLanes(masks: Uint32Array): Promise<void> {
    return this.forEachSlab('copyLanes', masks, 0, (slab) => this.itemsOf(slab));
  }

  async advance(steps: Steps, signal?: AbortSignal): Promise<Uint32Array> {
    const encoding = this.encoded.then(() => this.encodeSteps(steps, signal));
    this.encoded = encoding;
    const [rows] = await (await encoding).readback;
    return new Uint32Array(rows);
  }

  async readNodes(): Promise<Uint32Array> {
    const { slabs, parts, sizes } = this.space;
    const words = new Uint32Array(L.NodeTally.WORDS * sizes.nodeCount);
    const copies = await this.gpu.submit(
      () => {},
      slabs.map(({ node_tallies }) => ({ buffer: node_tallies })),
    );
    for (const [slab, copy] of copies.entries())
      words.set(new Uint32Array(copy), L.NodeTally.WORDS * parts.slabs[slab].firstNode);
    return words;
  }

  private itemsOf(slab: number): number {
    return this.space.parts.slabs[slab].nodeCount * this.vectors;
  }

  private async forEachSlab(name: KernelName, input: Uint32Array, time: number, threadsOf: (slab: number) => number) {
    const { kernel, group } = await this.bound(name);
    await this.submitWith(input, time, (pass) => {
      for (const slab of this.space.slabs.keys()) kernel.dispatch(pass, group(slab, this.parity), threadsOf(slab));
    });
  }

  private async submitWith(input: Uint32Array, time: number, encode: (pass: GPUComputePassEncoder) => void) {
    const { buffers, shared } = this.space;
    buffers.write(shared.input, 0, input);
    buffers.write(shared.batch, 0, this.space.batchWords({ time, row: 0, stale: 0, vectors: this.vectors }));
    await this.gpu.submit((encoder) => {
      const pass = encoder.beginComputePass();
      encode(pass);
      pass.end();
    });
  }

  private async encodeSteps({ from, count, sparse, stale, activeShare }: Steps, signal?: AbortSignal) {
    const { buffers, shared, parts, program } = this.space;
    const { vectors } = this;
    const kernels = await this.stepKernels(sparse);
    const width = tallyWords(program, vectors);
    const schedule = new Uint32Array((count * BATCH_BYTES) / 4);
    for (let step = 0; step < count; step++) {
      const fields = { time: from + step, row: step * width, stale: Number(stale && step === 0), vectors };
      schedule.set(this.space.batchWords(fields), (step * BATCH_BYTES) / 4);
    }
    buffers.write(shared.schedule, 0, schedule);

    const pacer = this.pacers[sparse ? 'sparse' : 'dense'];
    for (let step = 0; step < count; step++) {
      const { parity } = this;
      const share = sparse && !(stale && step === 0) ? LEAST_SPARSE_COST + activeShare : 1;
      for (let slab = 0; slab < parts.slabs.length; slab++) {
        signal?.throwIfAborted();
        // The size of the slab's adjacency measures its work.
        await pacer.add(share * vectors * this.space.slabs[slab].rows.size, (encoder) => {
          if (slab === 0) this.encodeStepStart(encoder, step, count * width, sparse);
          const pass = encoder.beginComputePass();
          this.encodeSlab(pass, kernels, slab, parity);
          if (slab === parts.slabs.length - 1)
            kernels.triggers?.kernel.dispatch(pass, kernels.triggers.group(slab, parity), vectors);
          pass.end();
        });
      }
      this.parity = 1 - parity;
    }
    return { readback: pacer.flush([{ buffer: shared.tallies, bytes: 4 * count * width }]) };
  }

  private encodeStepStart(encoder: GPUCommandEncoder, step: number, words: number, sparse: boolean): void {
    const { shared, slabs } = this.space;
    if (step === 0) encoder.clearBuffer(shared.tallies, 0, 4 * words);
    encoder.copyBufferToBuffer(shared.schedule, step * BATCH_BYTES, shared.batch, 0, BATCH_BYTES);
    if (!sparse) return;
    encoder.clearBuffer(shared.activity, 4 * L.Activity.counts, 4 * slabs.length);
    encoder.clearBuffer(shared.dispatches);
  }

  private encodeSlab(pass: GPUComputePassEncoder, kernels: StepKernels, slab: number, parity: number): void {
    const { parts, program, shared } = this.space;
    const { nodeCount, heavyCount, pieceCount, mostPieces } = parts.slabs[slab];
    const run = (bound: Bound | undefined, threads: number, level?: number) =>
      bound?.kernel.dispatch(pass, bound.group(slab, parity, level), threads);
    const runOnVisited = (bound: Bound | undefined, threads: number, dispatch = L.Dispatch.step) =>
      kernels.compact
        ? bound?.kernel.dispatchIndirect(
            pass,
            bound.group(slab, parity),
            shared.dispatches,
            4 * (slab * L.Dispatch.WORDS + dispatch),
          )
        : run(bound, threads);

    const pieceThreads = pieceCount * contactsOf(program.shape).length * this.vectors;
    run(kernels.compact, pieceThreads + Math.ceil(nodeCount / L.COMPACT_NODES));
    run(kernels.pieces, pieceThreads);
    run(kernels.lightStep, (kernels.pieces ? 0 : pieceThreads) + (nodeCount - heavyCount) * this.vectors);
    for (let level = 0; level < mergeLevels(mostPieces); level++) run(kernels.hubMerge, pieceThreads, level);
    runOnVisited(kernels.step, (kernels.lightStep ? heavyCount : nodeCount) * this.vectors);
    runOnVisited(
      kernels.tally,
      Math.ceil(nodeCount / L.STRIP_NODES) * this.vectors * flowCount(program.shape),
      L.Dispatch.tally,
    );
    runOnVisited(kernels.tallyNodes, nodeCount);
  }

  private async stepKernels(sparse: boolean): Promise<StepKernels> {
    const { program, parts, levels, sizes } = this.space;
    if (program.shape.transitions.length === 0) return {};
    const hubs = parts.maxDegree > L.PIECE_ARCS && contactsOf(program.shape).length > 0;
    const heavy = parts.slabs.reduce((sum, { heavyCount }) => sum + heavyCount, 0);
    // SwiftShader slows down with every branch in a kernel, and has no use for large dispatches.
    const isApart = hubs && !sparse && this.gpu.software;
    const divided =
      !sparse && ((hubs && !isApart) || (heavy > 0 && (sizes.nodeCount - heavy) * this.vectors >= LEAST_LIGHT_THREADS));
    const visits = sparse ? 'active' : 'all';
    const [step, lightStep, pieces, tally, compact, hubMerge, tallyNodes, triggers] = await Promise.all([
      this.bound('step', divided ? 'heavy' : visits),
      divided ? this.bound('step', 'light', hubs && !isApart) : undefined,
      isApart ? this.bound('step', 'pieces', true) : undefined,
      this.bound('tally', visits),
      sparse ? this.bound('compact', 'all', hubs) : undefined,
      hubs && levels.length > 0 ? this.bound('hubMerge') : undefined,
      program.tallyNodes || program.groups ? this.bound('tallyNodes', visits) : undefined,
      program.regimes > 1 ? this.bound('triggers') : undefined,
    ]);
    return { step, lightStep, pieces, tally, compact, hubMerge, tallyNodes, triggers };
  }

  private async bound(name: KernelName, visits: Visits = 'all', readsPieces = false): Promise<Bound> {
    const known = this.kernels.get(`${name} ${visits}`);
    if (known) return known;
    const { space } = this;
    const kernel = await compileKernel(this.gpu, name, {
      program: space.program,
      splitSources: space.sources[0].length > 1,
      maxDegree: space.parts.maxDegree,
      visits,
      readsPieces,
    });
    const groups: GPUBindGroup[] = [];
    const group = (slab: number, parity: number, level = 0) => {
      const index = (level * space.slabs.length + slab) * 2 + parity;
      groups[index] ??= kernel.bind({ ...space.bindings(slab, parity), level: space.levels[level] });
      return groups[index];
    };
    this.kernels.set(`${name} ${visits}`, { kernel, group });
    return { kernel, group };
  }
}

/** The input of the place kernel: where each slab's entries start, then the entries. A counting sort. */
function sortBySlab(entries: Uint32Array, firstNodes: readonly number[]): Uint32Array {
  const slabOf = new Uint32Array(entries.length / L.Placement.WORDS);
  const input = new Uint32Array(firstNodes.length + 1 + entries.length);
  for (let entry = 0; entry < slabOf.length; entry++) {
    let [low, high] = [0, firstNodes.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (firstNodes[middle] <= entries[L.Placement.WORDS * entry + L.Placement.node]) low = middle;
      else high = middle - 1;
    }
    slabOf[entry] = low;
    input[low + 1] += L.Placement.WORDS;
  }
  input[0] = firstNodes.length + 1;
  for (let slab = 0; slab < firstNodes.length; slab++) input[slab + 1] += input[slab];
  const cursors = input.slice(0, firstNodes.length);
  for (let entry = 0; entry < slabOf.length; entry++) {
    for (let word = 0; word < L.Placement.WORDS; word++)
      input[cursors[slabOf[entry]]++] = entries[L.Placement.WORDS * entry + word];
  }
  return input;
}

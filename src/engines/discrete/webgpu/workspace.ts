import type { BufferSizes } from '../../../runtime/memory.ts';
import { Buffers } from '../../../runtime/webgpu/buffers.ts';
import type { Gpu } from '../../../runtime/webgpu/gpu.ts';
import * as L from '../layout.ts';
import { headerWords, maxSteps, type Program, planeCount, tableBufferWords, tallyWords } from '../program.ts';
import { MAX_PLACEMENTS } from '../stepper.ts';
import { BatchUniform, LevelUniform, SlabUniform, uniformWords } from './bindings.ts';
import { dispatchWidth, mergeLevels, type Partition, type packRows, scratchVectors } from './slabs.ts';

export interface SlabRows {
  buffer: GPUBuffer;
  fields: ReturnType<typeof packRows>['fields'];
}

export const BATCH_BYTES = 4 * Object.keys(BatchUniform.propTypes).length;

/** The size of every buffer of a batch, under its name in errors. */
export function sizesOf(
  program: Program,
  { slabs, piecePlanes, middleNode }: Partition,
  vectors: number,
  bindingBytes: number,
) {
  const { sourcePlanes } = program.shape;
  const nodeCount = slabs.reduce((sum, slab) => sum + slab.nodeCount, 0);
  const largest = (of: (slab: Partition['slabs'][number]) => number) =>
    slabs.reduce((most, slab) => Math.max(most, of(slab)), 0);
  const slabNodes = largest((slab) => slab.nodeCount);
  const splitNode = 16 * vectors * sourcePlanes * nodeCount > bindingBytes ? middleNode : nodeCount;
  const steps = maxSteps(program, vectors, Math.min(2 ** 22, bindingBytes));
  const placementWords = slabs.length + 1 + L.Placement.WORDS * MAX_PLACEMENTS;
  const bytes = {
    'the transitions':
      16 * vectors * largest((slab) => scratchVectors(program, piecePlanes, slab.nodeCount, slab.pieceCount)),
    'the active nodes': 4 * (L.Activity.counts + slabs.length + slabNodes + nodeCount),
    'the probabilities': 4 * tableBufferWords(program, vectors),
    'the triggers': program.regimes > 1 ? 4 * L.Triggers.WORDS * vectors : 0,
    'the tallies': 4 * steps * tallyWords(program, vectors),
    'the starting nodes': Math.max(
      Math.min(4 * placementWords, bindingBytes),
      16 * vectors * L.Copy.MASKS,
      4 * L.Draw.WORDS + 16 * vectors * L.LANES,
      4 * slabs.length + 64,
    ),
  };
  const partNodes = splitNode < nodeCount ? [splitNode, nodeCount - splitNode] : [nodeCount];
  const sourceBytes = partNodes.map((nodes) => 16 * vectors * sourcePlanes * nodes);
  const slabBytes = slabs.map((slab) => ({
    'the states': 16 * vectors * (planeCount(program.shape) - sourcePlanes) * slab.nodeCount,
    'the node tallies': program.tallyNodes ? 4 * L.NodeTally.WORDS * slab.nodeCount : 0,
    'the groups': program.groups ? 4 * slab.nodeCount : 0,
  }));
  const buffers: BufferSizes = [
    ...[...sourceBytes, ...sourceBytes].map((size) => ['the infectious nodes', size] as const),
    ...[bytes, ...slabBytes].flatMap(Object.entries),
  ];
  return { bytes, sourceBytes, slabBytes, buffers, nodeCount, slabNodes, splitNode, steps };
}

/** The buffers that hold one batch, named as the kernels bind them. */
export class Workspace {
  readonly buffers: Buffers;
  readonly sizes: ReturnType<typeof sizesOf>;
  shared!: Record<
    'batch' | 'schedule' | 'scratch' | 'activity' | 'dispatches' | 'tables' | 'triggers' | 'tallies' | 'input',
    GPUBuffer
  >;
  /** By [parity][part]: two buffers take turns, and each is cut in two if it is too large to bind. */
  sources: GPUBuffer[][] = [];
  slabs: Record<'slab' | 'rows' | 'private_planes' | 'node_groups' | 'node_tallies', GPUBuffer>[] = [];
  /** The uniform of each level of merging hubs. */
  levels: GPUBuffer[] = [];

  constructor(
    private readonly gpu: Gpu,
    readonly program: Program,
    readonly parts: Partition,
    private readonly rows: readonly SlabRows[],
    capacity: number,
  ) {
    this.buffers = new Buffers(gpu);
    this.sizes = sizesOf(program, parts, capacity, gpu.limits.bindingBytes);
  }

  allocate(): void {
    const { buffers, program, parts } = this;
    const { bytes, sourceBytes, slabBytes, splitNode, steps } = this.sizes;
    const sized = (label: keyof typeof bytes) => buffers.storage(label, bytes[label]);
    const uniform = (words: Uint32Array) => {
      const buffer = buffers.uniform('parameters', words.byteLength);
      buffers.write(buffer, 0, words);
      return buffer;
    };
    this.shared = {
      batch: buffers.uniform('parameters', BATCH_BYTES),
      schedule: buffers.storage('the schedule', steps * BATCH_BYTES),
      scratch: sized('the transitions'),
      activity: sized('the active nodes'),
      dispatches: buffers.storage('the dispatches', 4 * L.Dispatch.WORDS * parts.slabs.length, GPUBufferUsage.INDIRECT),
      tables: sized('the probabilities'),
      triggers: sized('the triggers'),
      tallies: sized('the tallies'),
      input: sized('the starting nodes'),
    };
    this.sources = [0, 1].map(() => sourceBytes.map((size) => buffers.storage('the infectious nodes', size)));
    this.slabs = parts.slabs.map(({ firstNode, nodeCount: nodes, heavyCount, pieceCount, mostPieces }, index) => ({
      slab: uniform(
        uniformWords(SlabUniform, {
          ...this.rows[index].fields,
          index,
          first_node: firstNode,
          node_count: nodes,
          first_in_part: firstNode < splitNode ? firstNode : firstNode - splitNode,
          piece_count: pieceCount,
          last_stride: L.FAN_IN ** mergeLevels(mostPieces),
          heavy_count: heavyCount,
        }),
      ),
      rows: this.rows[index].buffer,
      private_planes: buffers.storage('the states', slabBytes[index]['the states']),
      node_groups: buffers.upload(
        'the groups',
        program.groups?.ofNode.subarray(firstNode, firstNode + nodes) ?? new Uint32Array(),
      ),
      node_tallies: buffers.storage('the node tallies', slabBytes[index]['the node tallies']),
    }));
    const mostPieces = parts.slabs.reduce((most, slab) => Math.max(most, slab.mostPieces), 0);
    for (let level = 0; level < mergeLevels(mostPieces); level++)
      this.levels.push(uniform(uniformWords(LevelUniform, { stride: L.FAN_IN ** level })));
  }

  /** Everything that a kernel may bind for a slab, while the current sources have this parity. */
  bindings(slab: number, parity: number): Record<string, GPUBuffer> {
    const current = this.sources[parity];
    const part = this.parts.slabs[slab].firstNode < this.sizes.splitNode ? 0 : 1;
    return {
      ...this.shared,
      ...this.slabs[slab],
      sources_low: current[0],
      sources_high: current[current.length - 1],
      sources: current[part],
      next_sources: this.sources[1 - parity][part],
      // The first step overwrites all of it.
      drawn: this.sources[1 - parity][0],
    };
  }

  batchWords(step: { time: number; row: number; stale: number; vectors: number }): Uint32Array {
    const list = L.Activity.counts + this.parts.slabs.length;
    return uniformWords(BatchUniform, {
      ...step,
      header_words: headerWords(this.program),
      group_count: this.program.groups?.count ?? 0,
      piece_nibbles: this.parts.piecePlanes / 4,
      split_node: this.sizes.splitNode,
      list,
      stamps: list + this.sizes.slabNodes,
      dispatch_width: dispatchWidth(this.gpu.limits),
    });
  }

  destroy(): void {
    this.buffers.destroy();
  }
}

import tgpu from 'typegpu';
import * as d from 'typegpu/data';

const words = <Key extends string>(...keys: Key[]) =>
  d.struct(Object.fromEntries(keys.map((key) => [key, d.u32])) as Record<Key, d.U32>);

/**
 * `row` is the offset of the step's tallies; `list` and `stamps` are offsets into `activity`. `piece_nibbles` is the
 * width of a hub's count, and `split_node` the first node in `sources_high`. An indirect dispatch has rows of
 * `dispatch_width` workgroups.
 */
export const BatchUniform = words(
  'time',
  'row',
  'stale',
  'vectors',
  'header_words',
  'group_count',
  'piece_nibbles',
  'split_node',
  'list',
  'stamps',
  'dispatch_width',
).$name('BatchUniform');

/**
 * `first_in_part` is the first node's index in its buffer of sources, and `last_stride` that of the last level of
 * merging hubs. From `order` on, the fields are offsets into
 * `rows`: the slab's adjacency in compressed sparse row form, which opens with the offsets of incoming arcs.
 */
export const SlabUniform = words(
  'index',
  'first_node',
  'node_count',
  'first_in_part',
  'first_arc',
  'piece_count',
  'last_stride',
  'heavy_count',
  'order',
  'neighbours',
  'classes',
  'out_offsets',
  'out_neighbours',
  'first_pieces',
  'pieces',
).$name('SlabUniform');

export const LevelUniform = words('stride').$name('LevelUniform');

export function uniformWords<Key extends string>(
  struct: { propTypes: Record<Key, d.U32> },
  values: Record<Key, number>,
) {
  return Uint32Array.from(Object.keys(struct.propTypes) as Key[], (key) => values[key]);
}

const uniforms = { batch: { uniform: BatchUniform }, slab: { uniform: SlabUniform } };
const readWords = { storage: d.arrayOf(d.u32), access: 'readonly' } as const;
const readVectors = { storage: d.arrayOf(d.vec4u), access: 'readonly' } as const;
const writeWords = { storage: d.arrayOf(d.u32), access: 'mutable' } as const;
const writeVectors = { storage: d.arrayOf(d.vec4u), access: 'mutable' } as const;
const atomicWords = { storage: d.arrayOf(d.atomic(d.u32)), access: 'mutable' } as const;
const neighbours = { rows: readWords, sources_low: readVectors, sources_high: readVectors, tables: readWords };
const flows = { rows: readWords, activity: atomicWords, scratch: readVectors, tallies: atomicWords };

/** No kernel has more than the eight storage buffers that every adapter allows. */
export const BINDINGS = {
  compact: tgpu.bindGroupLayout({
    ...uniforms,
    ...neighbours,
    scratch: writeVectors,
    activity: atomicWords,
    dispatches: atomicWords,
  }),
  hubMerge: tgpu.bindGroupLayout({
    ...uniforms,
    level: { uniform: LevelUniform },
    rows: readWords,
    scratch: writeVectors,
  }),
  step: tgpu.bindGroupLayout({
    ...uniforms,
    ...neighbours,
    next_sources: writeVectors,
    private_planes: writeVectors,
    scratch: writeVectors,
    activity: atomicWords,
  }),
  tally: tgpu.bindGroupLayout({ ...uniforms, ...flows }),
  tallyNodes: tgpu.bindGroupLayout({ ...uniforms, ...flows, node_groups: readWords, node_tallies: writeVectors }),
  place: tgpu.bindGroupLayout({
    ...uniforms,
    input: readWords,
    tables: readWords,
    sources: atomicWords,
    private_planes: atomicWords,
  }),
  draw: tgpu.bindGroupLayout({ batch: uniforms.batch, input: writeWords, drawn: atomicWords }),
  placeDrawn: tgpu.bindGroupLayout({
    ...uniforms,
    input: readWords,
    tables: readWords,
    drawn: readVectors,
    sources: writeVectors,
    private_planes: writeVectors,
  }),
  triggers: tgpu.bindGroupLayout({
    batch: uniforms.batch,
    tallies: readWords,
    triggers: writeWords,
    tables: writeWords,
    activity: atomicWords,
  }),
  copyLanes: tgpu.bindGroupLayout({
    ...uniforms,
    input: readVectors,
    sources: writeVectors,
    private_planes: writeVectors,
  }),
};

export type KernelName = keyof typeof BINDINGS;

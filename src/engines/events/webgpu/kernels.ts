// The bindings and constants of the shaders, and the structs that only they read.
import tgpu from 'typegpu';
import * as d from 'typegpu/data';
import advance from '../../../../shaders/events/advance.wgsl';
import pivot from '../../../../shaders/events/paths/pivot.wgsl';
import relax from '../../../../shaders/events/paths/relax.wgsl';
import replay from '../../../../shaders/events/paths/replay.wgsl';
import seed from '../../../../shaders/events/paths/seed.wgsl';
import split from '../../../../shaders/events/paths/split.wgsl';
import type { Gpu } from '../../../runtime/webgpu/gpu.ts';
import { Kernel } from '../../../runtime/webgpu/kernel.ts';
import type { Constants } from '../../../runtime/webgpu/specialise.ts';
import type { CompiledJob } from '../compile.ts';
import * as sharedLayout from '../layout.ts';
import * as gpuLayout from './layout.ts';

const layout = { ...sharedLayout, ...gpuLayout };

function words<const Name extends string>(...names: Name[]) {
  return Object.fromEntries(names.map((name) => [name, d.u32])) as Record<Name, d.U32>;
}

/** A record as a uniform, with its fields in snake case. Those of two words must start at even offsets. */
function uniformOf(record: { readonly WORDS: number; readonly [offset: number]: string }) {
  const fields: Record<string, d.U32 | d.Vec2u> = {};
  for (let at = 0; at < record.WORDS; at += record[at + 1] ? 1 : 2) {
    if (at % 2 > 0 && !record[at + 1]) throw new Error(`WGSL would pad before ${record[at]}.`);
    fields[record[at].replace(/[A-Z]/g, '_$&').toLowerCase()] = record[at + 1] ? d.u32 : d.vec2u;
  }
  return { uniform: d.struct(fields) };
}

/** A stay whose attempts are being drawn. */
const Stay = d
  .struct({
    stream: d.vec4u,
    start: d.vec2u,
    end: d.vec2u,
    attempt_time: d.vec2u,
    // On a temporal network: a piece of a contact and a fraction of it, and when the list last began. Or the next trial.
    position: d.vec2u,
    origin: d.vec2u,
    ...words('node', 'process', 'next_process', 'processes_end', 'drawing', 'row', 'arc', 'arcs'),
    log_mean: d.i32,
  })
  .$name('Stay');

const Event = d.struct({ time: d.vec2u, ...words('node', 'tag', 'source', 'nonce'), log_mean: d.i32 }).$name('Event');

/** What a thread keeps in registers, and stores between dispatches. All zeros is a run that has yet to start. */
const Run = d
  .struct({
    stay: Stay,
    event: Event,
    now: d.vec2u,
    ...words('phase', 'cursor', 'stays', 'stay_bits', 'epoch', 'wakes', 'releasing'),
    // Tallies.
    peak_time: d.vec2u,
    last_change_time: d.vec2u,
    record_time: d.vec2u,
    ...words('record_fraction', 'record', 'peak', 'final_size', 'cases', 'incidence'),
    // The queue.
    base: d.vec2u,
    ...words('levels', 'splitting', 'splitting_last', 'free', 'unused'),
  })
  .$name('Run');
export const RUN_BYTES = d.sizeOf(Run);

/** `placed` is 1 more than the state in which the node starts, or 0 for the default state. */
const Label = d.struct({ time: d.vec2u, requests: d.atomic(d.u32), placed: d.u32 });
export const LABEL_BYTES = d.sizeOf(Label);

const READ_WORDS = { storage: d.arrayOf(d.u32) };
const WRITE_WORDS = { storage: d.arrayOf(d.u32), access: 'mutable' } as const;
const TALLIES = { storage: d.arrayOf(d.atomic(d.u32)), access: 'mutable' } as const;
const JOB = {
  settings: uniformOf(layout.Settings),
  offsets: READ_WORDS,
  neighbours: READ_WORDS,
  arc_data: { storage: d.arrayOf(d.i32) },
  tables: READ_WORDS,
  placements: READ_WORDS,
};
export type JobBindings = Record<keyof typeof JOB, GPUBuffer>;

const state = { runs: { storage: d.arrayOf(Run), access: 'mutable' }, memory: WRITE_WORDS } as const;
const loopBindings = tgpu.bindGroupLayout({ ...JOB, ...state, batch: uniformOf(layout.EventBatch), tallies: TALLIES });
const pathBindings = tgpu.bindGroupLayout({
  ...JOB,
  batch: uniformOf(layout.PathBatch),
  labels: { storage: d.arrayOf(Label), access: 'mutable' },
  lists: WRITE_WORDS,
  tallies: TALLIES,
});

/** What a job does not use is compiled out, in a few groups, since each variant takes a while to compile. */
function constantsFor({ job, features }: CompiledJob) {
  const TALLIES_NODES_OR_GROUPS = Boolean(job.tallyNodes || job.groups);
  const flags = Object.entries(features).map(([name, value]) => [name.replace(/[A-Z]/g, '_$&').toUpperCase(), value]);
  return { ...layout, ...(Object.fromEntries(flags) as Record<string, boolean>), TALLIES_NODES_OR_GROUPS };
}

export function advanceKernel(gpu: Gpu, compiled: CompiledJob, STORED_WORDS: number) {
  const constants = { ...constantsFor(compiled), STORED_WORDS };
  return Kernel.compile(gpu, { label: 'event loop', sources: advance, layout: loopBindings, constants });
}

export async function pathKernels(gpu: Gpu, compiled: CompiledJob) {
  const kernel = (label: string, sources: readonly string[], constants: Constants = layout) =>
    Kernel.compile(gpu, { label, sources, layout: pathBindings, constants });
  const drawing = (label: string, sources: readonly string[], own: Constants) =>
    kernel(label, [tgpu.resolve([Stay]), ...sources], { ...constantsFor(compiled), ...own });
  return {
    seed: await kernel('seeding', seed),
    pivot: await kernel('pivot', pivot),
    split: await kernel('splitting', split),
    relax: await drawing('relaxation', relax, { TALLIES_NODES_OR_GROUPS: false }),
    count: await drawing('counting', replay, { WEIGHTED: false, LISTS_CHANGES: false }),
    list: await drawing('peak', replay, { WEIGHTED: false, TALLIES_NODES_OR_GROUPS: false, LISTS_CHANGES: true }),
  };
}

import tgpu from 'typegpu';
import * as d from 'typegpu/data';
import advance from '../../../shaders/continuous/advance.wgsl?raw';
import attempts from '../../../shaders/continuous/attempts.wgsl?raw';
import draws from '../../../shaders/continuous/draws.wgsl?raw';
import queue from '../../../shaders/continuous/queue.wgsl?raw';
import run from '../../../shaders/continuous/run.wgsl?raw';
import stay from '../../../shaders/continuous/stay.wgsl?raw';
import takeOver from '../../../shaders/continuous/take-over.wgsl?raw';
import ticks from '../../../shaders/continuous/ticks.wgsl?raw';
import threefry from '../../../shaders/shared/threefry.wgsl?raw';
import { Purpose } from '../../base/random.ts';
import { MAX_STATES } from '../../model/dynamics.ts';
import type { Gpu } from '../webgpu/gpu.ts';
import { Kernel } from '../webgpu/kernel.ts';
import { Outlook } from './channels.ts';
import { LOG_BITS } from './logarithms.ts';
import { Exit, type Features, IS_SOURCE, type Program } from './program.ts';

/** `tallies` starts with these words. The summaries, the node tallies and the records follow. */
export const Status = { UNFINISHED: 0, RECORDS_UNDER_WAY: 1, FAULTS: 2, RECORDS_WRITTEN: 3, STATUS_WORDS: 4 } as const;
export const Fault = { QUEUE_FULL: 1, RECORDS_FULL: 2, UNENDING: 4 } as const;

/** A run's block of `memory`: a bit for each bucket in use, the ends of the lists, the counts, then the switches. */
const OCCUPIED_AT = 0;
const LISTS_AT = 16;
const COUNTS_AT = LISTS_AT + 2 * 258;
const SWITCHES_AT = COUNTS_AT + MAX_STATES;

/** The rest of a block, whose size depends on the job: the nodes' words, the ends of their stays, and the events. */
export function blockLayout({ job, network, features }: Program) {
  const nodesAt = SWITCHES_AT + (job.interventions?.length ?? 0);
  const stayEndsAt = nodesAt + network.nodeCount;
  const eventsAt = stayEndsAt + (features.REPEATS ? 2 * network.nodeCount : 0);
  return { nodesAt, stayEndsAt, eventsAt, eventWords: eventWords(features) };
}

function eventWords({ REPEATS }: Features): number {
  return REPEATS ? 8 : 5;
}

function words<const Name extends string>(...names: Name[]) {
  return Object.fromEntries(names.map((name) => [name, d.u32])) as Record<Name, d.U32>;
}

/** The words of `Program.settings`. */
const Settings = d.struct({
  horizon: d.vec2u,
  record_step: d.vec2u,
  ...words('record_fraction', 'tally_shift'),
  seed: d.vec2u,
  ...words('open_ended', 'node_count', 'arc_count', 'state_count', 'rest_state', 'switch_count', 'group_count'),
  ...words('exponential_at', 'states_at', 'channels_at', 'switches_at', 'groups_at'),
  ...words('incoming_offsets_at', 'incoming_at'),
});

/** A resampled batch has a round for each record. Others have just the first, which goes on to the end. */
export const BatchSettings = d.struct({
  round_start: d.vec2u,
  round_end: d.vec2u,
  fuel: d.i32,
  ...words('round', 'first_run', 'run_count', 'workgroup_runs'),
  ...words('block_words', 'nodes_at', 'stay_ends_at', 'events_at'),
  ...words('node_tallies_at', 'records_at', 'record_capacity'),
});

const Event = d.struct({ time: d.vec2u, ...words('node', 'tag', 'source', 'luck'), log_mean: d.i32 }).$name('Event');

/** What a thread keeps in registers, and stores between dispatches. All zeros is a run that has yet to start. */
const Run = d
  .struct({
    stream: d.vec4u,
    event: Event,
    ...words('phase', 'cursor', 'rounds_done', 'record_round', 'stays', 'era'),
    now: d.vec2u,
    // Tallies.
    peak_time: d.vec2u,
    settled_time: d.vec2u,
    record_time: d.vec2u,
    ...words('record_fraction', 'record', 'peak', 'final_size', 'cases', 'incidence'),
    // The queue.
    base: d.vec2u,
    ...words('levels', 'splitting', 'splitting_last', 'free', 'unused', 'waking'),
    // The stay whose attempts are being drawn.
    stay_end: d.vec2u,
    attempt_time: d.vec2u,
    ...words('source', 'tag', 'next_channel', 'channels_end', 'drawing', 'arc', 'arcs'),
    log_mean: d.i32,
  })
  .$name('Run');
export const RUN_BYTES = d.sizeOf(Run);

const readWords = { storage: d.arrayOf(d.u32) };
const runs = { storage: d.arrayOf(Run), access: 'mutable' } as const;
const memory = { storage: d.arrayOf(d.u32), access: 'mutable' } as const;

const advanceLayout = tgpu.bindGroupLayout({
  settings: { uniform: Settings },
  batch: { uniform: BatchSettings },
  rows: readWords,
  neighbours: readWords,
  lightness: { storage: d.arrayOf(d.i32) },
  tables: readWords,
  placements: readWords,
  runs,
  memory,
  tallies: { storage: d.arrayOf(d.atomic(d.u32)), access: 'mutable' },
});
const takeOverLayout = tgpu.bindGroupLayout({ pairs: readWords, runs, memory });

export function advanceKernel(gpu: Gpu, features: Features) {
  return Kernel.compile(gpu, {
    label: 'continuous-time',
    sources: [threefry, ticks, draws, run, queue, stay, attempts, advance],
    layout: advanceLayout,
    constants: {
      ...features,
      ...Status,
      ...Fault,
      ...{ OCCUPIED_AT, LISTS_AT, COUNTS_AT, SWITCHES_AT, LOG_BITS, IS_SOURCE },
      EVENT_WORDS: eventWords(features),
      NODE_PURPOSE: Purpose.continuousNode,
      EDGE_PURPOSE: Purpose.continuousEdge,
      EXIT_PER_NODE: Exit.perNode,
      EXIT_PERIOD: Exit.period,
      EXIT_FIXED: Exit.fixed,
      EXIT_BRANCH: Exit.branch,
      OUTLOOK_NOW: Outlook.now,
      OUTLOOK_AFTER_STAY: Outlook.afterStay,
      OUTLOOK_ANY_TIME: Outlook.anyTime,
      OUTLOOK_NEVER: Outlook.never,
    },
  });
}

export function takeOverKernel(gpu: Gpu) {
  return Kernel.compile(gpu, { label: 'resampling', sources: [takeOver], layout: takeOverLayout });
}

import * as d from 'typegpu/data';
import { roundUp } from '../../base/bytes.ts';
import { FAMILY_RUNS } from '../resampling.ts';
import type { Buffers } from '../webgpu/buffers.ts';
import type { Gpu } from '../webgpu/gpu.ts';
import { WORKGROUP_SIZE } from '../webgpu/kernel.ts';
import {
  type Batch,
  NODE_WORDS,
  type Output,
  recordWords,
  resampleBatch,
  SUMMARY_WORDS,
  type Watcher,
} from './batch.ts';
import { splitTicks } from './clock.ts';
import type { Program } from './program.ts';
import { advanceKernel, BatchSettings, blockLayout, RUN_BYTES, Status, takeOverKernel } from './webgpu-layout.ts';

const DISPATCH_MILLISECONDS = 50;
const LEAST_FUEL = 256;
/** Some drivers end a loop after 65,535 turns. */
const MOST_FUEL = 60_000;
const WORDS_PER_COPIER = 256;

export type NetworkBuffers = Record<'rows' | 'neighbours' | 'lightness', GPUBuffer>;

/** What each run has room for. */
export interface Capacity {
  readonly events: number;
  readonly records: number;
}

export function blockWords(program: Program, { events }: Capacity): number {
  const { eventsAt, eventWords } = blockLayout(program);
  return eventsAt + events * eventWords;
}

/** Where the parts of the `tallies` buffer start, in words. */
export function talliesLayout(program: Program, runCount: number, { records }: Capacity) {
  const nodesAt = Status.STATUS_WORDS + SUMMARY_WORDS * runCount;
  const recordsAt = nodesAt + (program.features.NODE_TALLIES ? NODE_WORDS * program.network.nodeCount : 0);
  return { nodesAt, recordsAt, words: recordsAt + records * recordWords(program, runCount) };
}

/** Resolves with the output, or with the `Fault` bits that stopped the batch. Its buffers go in `buffers`. */
export async function simulateBatch(
  { gpu, buffers, network }: { gpu: Gpu; buffers: Buffers; network: NetworkBuffers },
  program: Program,
  batch: Batch,
  capacity: Capacity,
  watcher: Watcher,
): Promise<Output | number> {
  const { runCount } = batch;
  const { RESAMPLED } = program.features;
  const kernel = await advanceKernel(gpu, program.features);
  const block = { ...blockLayout(program), words: blockWords(program, capacity) };
  const parts = talliesLayout(program, runCount, capacity);
  const own = {
    settings: buffers.uniform('the settings', program.settings.byteLength),
    batch: buffers.uniform('the batch', d.sizeOf(BatchSettings)),
    tables: buffers.upload('the model', program.tables),
    placements: buffers.upload('the initial states', batch.placements),
    runs: buffers.storage('the runs', RUN_BYTES * runCount),
    memory: buffers.storage('the states and events of the runs', 4 * block.words * runCount),
    tallies: buffers.storage('the records', 4 * parts.words),
  };
  buffers.write(own.settings, 0, program.settings);
  const group = kernel.bind({ ...network, ...own });
  const resample = RESAMPLED ? await resampler(gpu, buffers, own, runCount, block.words) : undefined;
  const workgroupRuns = runsPerWorkgroup(gpu, runCount);
  const rounds = RESAMPLED ? (program.recordCount ?? 1) : 1;
  const readWords = (start: number, end: number) => ({
    buffer: own.tallies,
    offset: 4 * start,
    bytes: 4 * (end - start),
  });
  let status = new Uint32Array();
  let donors: ReturnType<typeof resampleBatch> = [];
  for (let round = 0, fuel = LEAST_FUEL; round < rounds; ) {
    watcher.signal?.throwIfAborted();
    const settings = Uint32Array.of(
      ...[Math.max(0, round - 1), round].flatMap((record) => splitTicks(program.clock.recordTime(record))),
      ...[fuel, round, batch.firstRun, runCount, workgroupRuns],
      ...[block.words, block.nodesAt, block.stayEndsAt, block.eventsAt],
      ...[parts.nodesAt, parts.recordsAt, capacity.records],
    );
    buffers.write(own.batch, 0, settings);
    const encode = (encoder: GPUCommandEncoder) => {
      encoder.clearBuffer(own.tallies, 0, 4 * Status.FAULTS);
      resample?.(encoder, donors);
      const pass = encoder.beginComputePass();
      kernel.dispatch(pass, group, Math.ceil(runCount / workgroupRuns) * WORKGROUP_SIZE);
      pass.end();
    };
    const started = performance.now();
    const [read] = await gpu.submit(encode, [readWords(0, RESAMPLED ? parts.nodesAt : Status.STATUS_WORDS)]);
    status = new Uint32Array(read);
    if (status[Status.FAULTS]) return status[Status.FAULTS];
    const unfinished = status[Status.UNFINISHED];
    const underWay = RESAMPLED ? 0 : status[Status.RECORDS_UNDER_WAY] / (program.recordCount ?? Infinity);
    watcher.onProgress?.(((round + 1) * runCount - unfinished + underWay) / rounds);
    // A dispatch that finished early says nothing about how long more fuel would last.
    const change = Math.min(unfinished > 0 ? 2 : 1, DISPATCH_MILLISECONDS / (performance.now() - started));
    fuel = Math.max(LEAST_FUEL, Math.min(MOST_FUEL, Math.round(fuel * change)));
    donors = [];
    if (unfinished === 0 && ++round < rounds)
      donors = resampleBatch(program, batch, round - 1, status.subarray(Status.STATUS_WORDS));
  }
  const end = parts.recordsAt + status[Status.RECORDS_WRITTEN] * recordWords(program, runCount);
  const words = new Uint32Array((await gpu.submit(() => {}, [readWords(0, end)]))[0]);
  return {
    summaries: words.subarray(Status.STATUS_WORDS, parts.nodesAt),
    nodes: words.subarray(parts.nodesAt, parts.recordsAt),
    records: words.subarray(parts.recordsAt),
  };
}

/**
 * Few runs are spread over many workgroups, so that they use every core and wait less for each other's branches.
 * A software adapter has few cores, and runs four threads at once on each.
 */
function runsPerWorkgroup(gpu: Gpu, runCount: number): number {
  return Math.min(WORKGROUP_SIZE, gpu.software ? roundUp(runCount / 64, 4) : Math.ceil(runCount / 1024));
}

/** Makes the function that encodes what `resampleBatch` has decided. */
async function resampler(
  gpu: Gpu,
  buffers: Buffers,
  { runs, memory }: { runs: GPUBuffer; memory: GPUBuffer },
  runCount: number,
  blockWords: number,
) {
  const kernel = await takeOverKernel(gpu);
  const pairs = buffers.storage('the resampling', 4 * (3 + 2 * runCount));
  const group = kernel.bind({ pairs, runs, memory });
  const copiers = Math.ceil(blockWords / WORDS_PER_COPIER);
  return (encoder: GPUCommandEncoder, families: ReturnType<typeof resampleBatch>) => {
    const listed: number[] = [];
    families.forEach((donors, family) => {
      const first = family * FAMILY_RUNS;
      donors?.forEach((donor, member) => {
        if (donor !== member) listed.push(first + member, first + donor);
      });
      if (donors) return;
      encoder.clearBuffer(runs, first * RUN_BYTES, FAMILY_RUNS * RUN_BYTES);
      encoder.clearBuffer(memory, first * 4 * blockWords, FAMILY_RUNS * 4 * blockWords);
    });
    if (listed.length === 0) return;
    buffers.write(pairs, 0, Uint32Array.from([listed.length / 2, copiers, blockWords].concat(listed)));
    const pass = encoder.beginComputePass();
    kernel.dispatch(pass, group, (listed.length / 2) * copiers);
    pass.end();
  };
}

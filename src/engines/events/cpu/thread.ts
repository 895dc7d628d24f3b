import type { Exports } from '../../../../assembly/events/advance.wasm';
import { InputError } from '../../../base/errors.ts';
import { pack } from '../../../runtime/layout.ts';
import type { Monitor } from '../../../runtime/scheduler.ts';
import type { Call, Request, WasmThread } from '../../../runtime/wasm/thread.ts';
import { packedStarts } from '../../curves.ts';
import type { Trace } from '../../engine.ts';
import type { Arcs } from '../arcs.ts';
import { type Batch, nodeTallyWords, notEndedError, type Output, readColumn, readWideColumn } from '../batch.ts';
import type { CompiledJob } from '../compile.ts';
import { Settings, Summary } from '../layout.ts';
import { CpuBatch, CpuMethod, CpuNode, CpuOutput, TraceEntry } from './layout.ts';
import { methodOf } from './method.ts';

/** One request: some tens of milliseconds of events. It is many calls, since optimised code takes over between calls. */
const ADVANCES = Array<Call<Exports>>(32).fill(['advance', 2 ** 14]);

/** A thread that holds the network, and simulates one batch at a time. Its memory is a stack: network, job, batch. */
export class EventThread {
  private readonly base: number;
  private network?: {
    arcs: Arcs;
    at: Record<'nodes' | 'touched' | 'neighbours' | 'offsets' | 'arcData', number>;
    top: number;
    /** Whether the nodes' records have been filled in. Step lists have their own. */
    hasNodes: boolean;
  };
  private loaded?: { compiled: CompiledJob; tables: number; top: number };
  /** Whether a batch was left unfinished, so that its nodes have yet to be cleared. */
  private isAbandoned = false;

  private constructor(
    private readonly thread: WasmThread<Exports>,
    private readonly at: Record<'settings' | 'batch', number>,
  ) {
    this.base = thread.top;
  }

  static async start(thread: WasmThread<Exports>): Promise<EventThread> {
    const [settings, batch] = (await thread.request({ calls: [['settingsAddress'], ['batchAddress']] })).returned;
    return new EventThread(thread, { settings, batch });
  }

  async traces(batch: Batch, signal?: AbortSignal): Promise<Trace[]> {
    const { trace } = await this.simulate(batch, { signal }, true);
    const column = (field: TraceEntry) => readColumn(trace, TraceEntry.WORDS, field);
    const times = readWideColumn(trace, TraceEntry.WORDS, TraceEntry.time, batch.compiled.clock.ticksPerUnit);
    const [nodes, slots] = [column(TraceEntry.node), column(TraceEntry.slot)];
    const [states, infectors] = [new Uint8Array(column(TraceEntry.state)), new Int32Array(column(TraceEntry.infector))];
    let end = 0;
    return Array.from({ length: batch.runCount }, (_, slot) => {
      const start = end;
      while (slots[end] === slot) end++;
      return {
        times: times.subarray(start, end),
        nodes: nodes.subarray(start, end),
        states: states.subarray(start, end),
        infectors: infectors.subarray(start, end),
      };
    });
  }

  async simulate(batch: Batch, monitor: Monitor, tracing = false): Promise<Output & { trace: Uint32Array }> {
    const { thread, at } = this;
    const { compiled, firstRun, runCount } = batch;
    if (this.isAbandoned) await thread.call('abandon');
    this.isAbandoned = false;
    const method = methodOf(compiled, tracing, runCount);
    const addresses = await this.loadJob(compiled, method.method !== CpuMethod.stepLists);
    const region = (label: string, words: number) => [thread.allocate(label, 4 * words), 4 * words] as const;
    const summaries = region('the summaries of the runs', Summary.WORDS * runCount);
    const nodeTallies = region('the tallies of the nodes', nodeTallyWords(compiled));
    const layerTallies = region('the tallies of the layers', 2 * compiled.settings[Settings.layerCount]);
    const output = region('the records', CpuOutput.WORDS);
    const placements = thread.allocate('the initial states', batch.placements.byteLength);
    const fields = pack(CpuBatch, {
      ...{ ...addresses, firstRun, runCount, tracing, placements, ...method },
      ...{ summaries: summaries[0], nodeTallies: nodeTallies[0], layerTallies: layerTallies[0] },
    });
    let opening: Request<Exports> = {
      writes: [
        [at.settings, compiled.settings],
        [at.batch, fields],
        [placements, batch.placements],
      ],
      calls: [['beginBatch', thread.top]],
    };
    let grown = new Uint32Array();
    for (let finished = 0; finished < runCount; opening = {}) {
      monitor.signal?.throwIfAborted();
      this.isAbandoned = true;
      const calls = [...(opening.calls ?? []), ['describeOutput', output[0]] as const];
      calls.splice(-1, 0, ...ADVANCES, ['partialRuns']);
      const { returned, read } = await thread
        .request({ ...opening, calls, reads: [output] })
        .catch((error) => this.explain(error));
      const partial = returned[returned.length - 2];
      finished = returned[returned.length - 3];
      if (finished < 0) throw notEndedError(compiled);
      monitor.onProgress?.((finished + (compiled.recordCount ? partial || 0 : 0)) / runCount);
      grown = new Uint32Array(read[0]);
    }
    this.isAbandoned = false;
    const reads = [CpuOutput.curves, CpuOutput.groups, CpuOutput.trace].map(
      (field) => [grown[field], grown[field + 1]] as const,
    );
    const { read } = await thread.request({ reads: [summaries, nodeTallies, layerTallies, ...reads] });
    const [summary, nodes, layers, values, groups, trace] = read.map((buffer) => new Uint32Array(buffer));
    const stateCount = compiled.job.dynamics.states.length;
    const lengths = readColumn(summary, Summary.WORDS, Summary.records);
    const curves = { stateCount, values, lengths, starts: packedStarts(lengths, stateCount).starts };
    return { summaries: summary, nodes, layers, curves, groups, trace };
  }

  private async loadJob(compiled: CompiledJob, needsNodes: boolean) {
    const { thread } = this;
    const { arcs } = compiled;
    const { nodeCount } = compiled.network;
    if (this.network?.arcs !== arcs) {
      this.network = this.loaded = undefined;
      thread.top = this.base;
      const at = {
        nodes: thread.allocate('the nodes', 4 * CpuNode.WORDS * (nodeCount + 1)),
        touched: thread.allocate('the nodes', 4 * (nodeCount + 1)),
        offsets: await thread.upload('the edges', arcs.offsets),
        neighbours: await thread.upload('the edges', arcs.neighbours),
        arcData: await thread.upload('the weights', arcs.data),
      };
      this.network = { arcs, at, top: thread.top, hasNodes: false };
    }
    if (needsNodes && !this.network.hasNodes) {
      await thread.call('resetNodes', this.network.at.nodes, this.network.at.offsets, nodeCount);
      this.network.hasNodes = true;
    }
    if (this.loaded?.compiled !== compiled) {
      this.loaded = undefined;
      thread.top = this.network.top;
      this.loaded = { compiled, tables: await thread.upload('the model', compiled.tables), top: thread.top };
    }
    thread.top = this.loaded.top;
    return { ...this.network.at, tables: this.loaded.tables };
  }

  private async explain(error: Error): Promise<never> {
    if (!(await this.thread.call('isExhausted'))) throw error;
    throw new InputError(
      'A CPU thread has no memory left for the events and records of a run. Use a smaller network, or a larger `every`.',
    );
  }
}

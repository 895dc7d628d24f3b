import type { Exports } from '../../../../assembly/events/advance.wasm';
import { InputError } from '../../../base/errors.ts';
import { pack } from '../../../runtime/layout.ts';
import type { Request, WasmThread } from '../../../runtime/wasm/thread.ts';
import { packedStarts } from '../../curves.ts';
import type { Trace } from '../../engine.ts';
import type { Arcs } from '../arcs.ts';
import { type Batch, nodeTallyWords, notEndedError, type Output, readColumn, readWideColumn } from '../batch.ts';
import type { CompiledJob } from '../compile.ts';
import { Settings, Summary } from '../layout.ts';
import { CpuBatch, CpuMethod, CpuNode, CpuOutput, SHARED_NEIGHBOURS, TraceEntry } from './layout.ts';
import { methodOf, readsSharedNeighbours } from './method.ts';

/** The events in a call: about a millisecond's. */
const BUDGET = 2 ** 14;

/**
 * A thread that holds the network, and simulates one batch at a time. Its memory is a stack: network, job, batch.
 * A batch that fails leaves it unfit for use.
 */
export class EventThread {
  private readonly base: number;
  private network?: {
    arcs: Arcs;
    at: Record<'nodes' | 'touched' | 'neighbours' | 'offsets' | 'arcData', number>;
    top: number;
    /** What has been filled in. Step lists have nodes of their own, and the neighbours may be shared. */
    has: { nodes?: boolean; neighbours?: boolean };
  };
  private loaded?: { compiled: CompiledJob; tables: number; top: number };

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

  async traces(batch: Batch): Promise<Trace[]> {
    const { trace } = await this.simulate(batch, undefined, true);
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

  async simulate(
    batch: Batch,
    onProgress?: (share: number) => void,
    tracing = false,
  ): Promise<Output & { trace: Uint32Array }> {
    const { thread, at } = this;
    const { compiled, firstRun, runCount } = batch;
    const method = methodOf(compiled, tracing, runCount);
    const addresses = await this.loadJob(compiled, method.method);
    const region = (label: string, words: number) => [thread.allocate(label, 4 * words), 4 * words] as const;
    const summaries = region('the summaries of the runs', Summary.WORDS * runCount);
    const nodeTallies = region('the tallies of the nodes', nodeTallyWords(compiled));
    const layerTallies = region('the tallies of the layers', 2 * compiled.settings[Settings.layerCount]);
    const [output] = region('the records', CpuOutput.WORDS);
    const placements = thread.allocate('the initial states', batch.placements.byteLength);
    const fields = pack(CpuBatch, {
      ...{ ...addresses, firstRun, runCount, tracing, placements, ...method },
      ...{ summaries: summaries[0], nodeTallies: nodeTallies[0], layerTallies: layerTallies[0] },
    });
    const request: Request<Exports> = {
      writes: [
        [at.settings, compiled.settings],
        [at.batch, fields],
        [placements, batch.placements],
      ],
      calls: [['beginBatch', thread.top]],
      repeated: ['advance', BUDGET],
      lastCalls: [['describeOutput', output]],
      reads: [
        ...[summaries, nodeTallies, layerTallies],
        ...[CpuOutput.curves, CpuOutput.groups, CpuOutput.trace].map((field) => [output + 4 * field] as const),
      ],
    };
    const { returned, read } = await thread.request(request, onProgress).catch((error) => this.explain(error));
    if (returned[1] < 0) throw notEndedError(compiled);
    const [summary, nodes, layers, values, groups, trace] = read.map((buffer) => new Uint32Array(buffer));
    const stateCount = compiled.job.dynamics.states.length;
    const lengths = readColumn(summary, Summary.WORDS, Summary.records);
    const curves = { stateCount, values, lengths, starts: packedStarts(lengths, stateCount).starts };
    return { summaries: summary, nodes, layers, curves, groups, trace };
  }

  private async loadJob(compiled: CompiledJob, method: CpuMethod) {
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
        neighbours: thread.allocate('the edges', arcs.neighbours.byteLength),
        arcData: await thread.upload('the weights', arcs.data),
      };
      this.network = { arcs, at, top: thread.top, has: {} };
    }
    const { at, has } = this.network;
    const isShared = readsSharedNeighbours(arcs, method);
    const needsNodes = method !== CpuMethod.stepLists;
    // The neighbours come last, so that the thread does the rest while the host copies them.
    const [tables] = await Promise.all([
      this.loadTables(compiled, this.network.top),
      needsNodes && !has.nodes && thread.call('resetNodes', at.nodes, at.offsets, nodeCount),
      isShared
        ? thread.share(SHARED_NEIGHBOURS, arcs.neighbours)
        : !has.neighbours && thread.write(at.neighbours, arcs.neighbours),
    ]);
    has.neighbours ||= !isShared;
    has.nodes ||= needsNodes;
    return { ...at, tables, ...(isShared && { neighbours: 0 }) };
  }

  /** Frees the last batch. Returns their address. */
  private async loadTables(compiled: CompiledJob, networkEnd: number): Promise<number> {
    const { thread } = this;
    if (this.loaded?.compiled !== compiled) {
      this.loaded = undefined;
      thread.top = networkEnd;
      this.loaded = { compiled, tables: await thread.upload('the model', compiled.tables), top: thread.top };
    }
    thread.top = this.loaded.top;
    return this.loaded.tables;
  }

  private async explain(error: Error): Promise<never> {
    if (!(await this.thread.call('isExhausted'))) throw error;
    throw new InputError(
      'A CPU thread has no memory left for the events and records of a run. Use a smaller network, or a larger `every`.',
    );
  }
}

import { InputError } from '../base/errors.ts';
import { MANY_RUNS, type Tallies } from '../engines/engine.ts';
import { fingerprint } from '../network/fingerprint.ts';
import { type BackendChoice, openFailover, prepareBackend } from '../runtime/with-backend.ts';
import type { ResolvedScenario } from '../scenario/resolved.ts';
import { buildResult, ensembleShape, networkRecord } from './build-result.ts';
import { startCountingThread } from './counter.ts';
import { Ensemble, type RunRange } from './ensemble.ts';
import { checkEnsembleFits } from './memory.ts';
import { checkPrecision, moreRuns, type PrecisionOptions, shortfall } from './precision.ts';
import type { Result } from './result.ts';
import { LocalRunner, type Runner } from './runner.ts';

export interface EnsembleOptions extends BackendChoice, PrecisionOptions {
  /** Makes the promise reject with the signal's reason. */
  signal?: AbortSignal;
  /** Hears the share of the work that is done, from 0 to 1; with `precision`, afresh for each doubling. */
  onProgress?(fraction: number): void;
  /** Hears the result of the runs so far, a few times a second at most, until the last batch. */
  onPartial?(result: Result): void;
  /** Hears how the network was read, and what else the user should know. */
  onNote?(text: string): void;
  /** Only these of the scenario's runs, which count from 0. */
  range?: RunRange;
  /** Caps the runs in a batch, for earlier partial results. It changes no result. */
  batchRuns?: number;
}

const PARTIAL_MS = 200;
/** Partial results get at most one part in this many of the time. */
const PARTIAL_COST_RATIO = 10;

export function checkSameNetwork(
  { network: before }: Pick<Result, 'network'>,
  { network, scenario }: ResolvedScenario,
) {
  if (fingerprint(network) === before.fingerprint) return;
  throw new InputError(
    `${scenario.network?.source ?? 'This'} is not the network of the stored result: it has ${network.nodeCount} nodes, ` +
      `${network.edgeCount} edges and the fingerprint ${fingerprint(network)}, against ${before.nodes}, ` +
      `${before.edges} and ${before.fingerprint}. Restore the original, or simulate the scenario afresh on a network ` +
      'that you name with `network.source`.',
    'network.source',
  );
}

/** What the command line adds to the options. */
export interface EnsembleHooks {
  /** Opens what makes the runs, in place of the chosen backend in this process. */
  openRunner?(): Promise<Runner>;
  /** Hears the tallies behind the result. */
  onEnsemble?(ensemble: Ensemble): void;
  /** Hears each batch, and the runs wait for it. */
  onTallies?(tallies: Tallies): Promise<void>;
  /** Hears the result of the runs that were finished when the signal stopped the rest. */
  onStopped?(result: Result): void;
}

/** Makes the runs of a scenario, and more if `precision` asks for them, and sums them up as a result. */
export async function runEnsemble(
  open: ResolvedScenario,
  options: EnsembleOptions = {},
  { openRunner, onEnsemble, onTallies, onStopped }: EnsembleHooks = {},
): Promise<Result> {
  const { signal, onProgress, onPartial, onNote, range, batchRuns } = options;
  const { scenario, loadSeconds } = open;
  checkPrecision(options, scenario.runs);
  if (range && options.precision !== undefined) {
    throw new InputError('`precision` needs all the runs in one place, not a part of them. Set `runs`.', 'precision');
  }
  let wanted = range ? checkedRange(range, scenario.runs) : { firstRun: 0, runCount: scenario.runs };
  const ensemble = new Ensemble(ensembleShape(open), undefined, wanted.runCount);
  checkEnsembleFits(ensemble.shape, wanted.runCount);
  if (!openRunner) prepareBackend(options);
  const network = networkRecord(open.network);
  signal?.throwIfAborted();

  const runner = openRunner ? await openRunner() : new LocalRunner(await openFailover(options, onNote));
  const started = performance.now();
  const thread = wanted.runCount >= MANY_RUNS ? startCountingThread() : undefined;
  const resultSoFar = async () => {
    await ensemble.flush();
    const timing = { loadSeconds, simulateSeconds: (performance.now() - started) / 1000 };
    const runs = Math.max(scenario.runs, wanted.firstRun + wanted.runCount);
    return buildResult(ensemble, { scenario: { ...scenario, runs }, backend: runner.backend, network, timing });
  };
  let nextPartial = started;
  try {
    for (;;) {
      const goal = ensemble.runCount + wanted.runCount;
      onProgress?.(0);
      await runner.run([{ open, range: wanted }], {
        signal,
        onProgress,
        batchRuns,
        async onTallies(_, tallies) {
          await ensemble.addOn(await thread, tallies);
          await onTallies?.(tallies);
          const now = performance.now();
          if (!onPartial || now < nextPartial || ensemble.runCount === goal) return;
          onPartial(await resultSoFar());
          nextPartial = now + Math.max(PARTIAL_MS, PARTIAL_COST_RATIO * (performance.now() - now));
        },
      });
      const result = await resultSoFar();
      const runs = moreRuns(result, options);
      if (runs === undefined) {
        const warning = shortfall(result, options);
        if (warning) onNote?.(warning);
        onEnsemble?.(ensemble);
        return result;
      }
      wanted = { firstRun: goal, runCount: runs - goal };
    }
  } catch (error) {
    if (signal?.aborted && ensemble.runCount > 0) onStopped?.(await resultSoFar());
    throw error;
  } finally {
    await Promise.all([runner.close(), thread?.then((own) => own?.stop())]);
  }
}

function checkedRange({ firstRun, runCount }: RunRange, runs: number): RunRange {
  if ([firstRun, runCount - 1, runs - firstRun - runCount].every((value) => Number.isInteger(value) && value >= 0)) {
    return { firstRun, runCount };
  }
  throw new InputError(
    `\`range\` asks for ${runCount} runs from run ${firstRun}, but the scenario's runs are 0 to ${runs - 1}.`,
    'range',
  );
}

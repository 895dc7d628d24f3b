import { version } from '../../base/version.ts';
import type { Backend } from '../../engine/backend.ts';
import { networkRecord } from '../../ensemble/build-result.ts';
import type { Result } from '../../ensemble/result.ts';
import { type BackendChoice, withBackend } from '../../ensemble/with-backend.ts';
import { type OpenOptions, type OpenScenario, openScenario } from '../../scenario/open.ts';
import { Simulator } from './simulator.ts';

export interface StudyOptions<Outcome> extends BackendChoice {
  /** Makes the promise reject with the signal's reason. */
  signal?: AbortSignal;
  /** Hears the share of the work that is done, from 0 to 1. */
  onProgress?(fraction: number): void;
  /** Hears the result so far, as it fills in. */
  onPartial?(result: Outcome): void;
  /** Hears how the network was read, and what else the user should know. */
  onNote?(text: string): void;
}

/** The fields that say where the result of a study came from. */
export interface StudyRecord
  extends Pick<Result, 'format' | 'version' | 'scenario' | 'backend' | 'timing' | 'network'> {
  /** False in a partial result. */
  readonly complete: boolean;
  /** What limits the answer, in sentences. */
  readonly warnings: readonly string[];
}

const PARTIAL_MS = 100;

/** What every study needs: networks and their engines, the clock, and the caller's listeners. */
export class Study<Outcome> {
  private readonly started = performance.now();
  private readonly simulators: Simulator[] = [];
  private readonly warnings: string[] = [];
  private readonly records = new WeakMap<object, Result['network']>();
  private loadSeconds = 0;
  private fraction = 0;
  private nextPartial = 0;

  private constructor(
    private readonly backend: Backend,
    private readonly options: StudyOptions<Outcome>,
  ) {}

  /** Does `work`, then frees whatever it opened. */
  static run<Outcome>(options: StudyOptions<Outcome>, work: (study: Study<Outcome>) => Promise<Outcome>) {
    const { signal, backend, threads, adapter, limits } = options;
    signal?.throwIfAborted();
    return withBackend({ backend, threads, adapter, limits }, async (opened) => {
      const study = new Study(opened, options);
      try {
        options.onProgress?.(0);
        const outcome = await work(study);
        signal?.throwIfAborted();
        options.onProgress?.(1);
        return outcome;
      } finally {
        await Promise.all(study.simulators.map((simulator) => simulator.close()));
      }
    });
  }

  async open(input: Parameters<typeof openScenario>[0], check?: OpenOptions['check']) {
    const { signal, onNote } = this.options;
    const open = await openScenario(input, { signal, onNote, check });
    const simulator = new Simulator(open.network, this.backend, signal);
    this.loadSeconds += open.loadSeconds;
    this.simulators.push(simulator);
    return { ...open, simulator };
  }

  note(text: string): void {
    this.options.onNote?.(text);
  }

  warn(text: string): void {
    this.warnings.push(text);
  }

  /** Never goes back. */
  progress(fraction: number): void {
    this.fraction = Math.max(this.fraction, Math.min(0.99, fraction));
    this.options.onProgress?.(this.fraction);
  }

  /** Offers a partial result, which is built only if someone listens and the last is not too recent. */
  partial(build: () => Outcome): void {
    if (!this.options.onPartial || performance.now() < this.nextPartial) return;
    const started = performance.now();
    this.options.onPartial(build());
    this.nextPartial = performance.now() + Math.max(PARTIAL_MS, 10 * (performance.now() - started));
  }

  record({ scenario, network }: Pick<OpenScenario, 'scenario' | 'network'>, complete: boolean): StudyRecord {
    const { loadSeconds, backend } = this;
    const described = this.records.get(network) ?? networkRecord(network);
    this.records.set(network, described);
    return {
      format: 1,
      version,
      scenario,
      backend: { name: backend.name, adapter: backend.adapter },
      timing: { loadSeconds, simulateSeconds: (performance.now() - this.started) / 1000 - loadSeconds },
      network: described,
      complete,
      warnings: [...this.warnings],
    };
  }
}

export type OpenStudy = Awaited<ReturnType<Study<unknown>['open']>>;

/** A scenario written for `simulate` can serve a study, which says what it leaves out. */
export function withoutFields<Input extends object>(
  input: Input,
  fields: readonly string[],
  onLeftOut: (fields: string) => void,
) {
  const given = fields.filter((field) => (input as Record<string, unknown>)[field] !== undefined);
  if (given.length > 0) onLeftOut(given.map((field) => `\`${field}\``).join(', '));
  return Object.fromEntries(Object.entries(input).filter(([field]) => !given.includes(field)));
}

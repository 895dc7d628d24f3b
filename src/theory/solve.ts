import { InputError } from '../base/errors.ts';
import { recordCount } from '../engine/engine.ts';
import type { Dynamics } from '../model/dynamics.ts';
import { AdaptiveStepper, DifferenceStepper } from './integrator.ts';
import type { System } from './system.ts';

export interface Horizon {
  readonly every: number;
  /** Without it, the curves go on until they have settled. */
  readonly until?: number;
}

export interface Watcher {
  /** The share of the work that is done, from 0 to 1. */
  onProgress?(fraction: number): void;
  signal?: AbortSignal;
}

/** Curves have settled when they change this much slower than they did at their fastest. */
const SETTLED = 1e-7;
const MOST_OPEN_RECORDS = 1e5;
const BUSY_MILLISECONDS = 100;

/** What the system observes at each record. */
export async function solve(
  system: System,
  time: Dynamics['time'],
  { every, until }: Horizon,
  { onProgress, signal }: Watcher = {},
): Promise<Float64Array[]> {
  const stepper = time === 'discrete' ? new DifferenceStepper(system) : new AdaptiveStepper(system);
  const records = [system.observe(system.start)];
  const count = until === undefined ? MOST_OPEN_RECORDS : recordCount(until, every);
  let [fastest, pausedAt, settled] = [0, performance.now(), false];
  while (records.length < count) {
    const next = records.length * every;
    while (stepper.time < next) {
      if (until === undefined) {
        const speed = stepper.slope.reduce((total, rate) => total + Math.abs(rate), 0);
        fastest = Math.max(fastest, speed);
        settled = speed <= SETTLED * fastest;
      }
      stepper.step();
      if (performance.now() - pausedAt < BUSY_MILLISECONDS) continue;
      if (until) onProgress?.(Math.min(1, stepper.time / until));
      await new Promise((resume) => setTimeout(resume));
      signal?.throwIfAborted();
      pausedAt = performance.now();
    }
    records.push(system.observe(stepper.valuesAt(next)));
    if (settled) return records;
  }
  if (until === undefined) {
    throw new InputError(`The curves have not settled by time ${count * every}. Give \`until\`.`, 'until');
  }
  return records;
}

import { platform } from '#platform';
import { formatBytes } from '../base/bytes.ts';
import { InputError } from '../base/errors.ts';

/** Equations whose unknowns are all probabilities. */
export interface System {
  readonly start: Float64Array;
  /** Writes the rate of change of the unknowns or, in discrete time, their change in one step. */
  change(values: Float64Array, out: Float64Array): void;
  /**
   * For stiff systems: a solver of (I − scale × J) x = b in place, where J is any rough Jacobian at the values last
   * passed to `change`. It sets the length of stable steps, and has no bearing on accuracy.
   */
  linearise?(): (scale: number, b: Float64Array) => void;
  /** The share of all nodes in each state, and then anything else that the method records. */
  observe(values: Float64Array): Float64Array;
}

/** The integrator holds this many copies of the unknowns. */
const COPIES = 10;

/** Room for a system's unknowns, if they and the integrator's copies fit in memory. */
export function allocateUnknowns(count: number): Float64Array {
  const needed = count * COPIES * Float64Array.BYTES_PER_ELEMENT;
  if (needed > platform.memoryBytes()) {
    throw new InputError(
      `This theory has ${count} equations here, which need ${formatBytes(needed)} of the ` +
        `${formatBytes(platform.memoryBytes())} available. Choose a method that groups nodes by degree.`,
    );
  }
  return new Float64Array(count);
}

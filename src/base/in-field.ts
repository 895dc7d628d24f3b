import { InputError } from './errors.ts';

/** Runs `work`, and blames a scenario field for any bad input that it meets. */
export function inField<T>(field: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof InputError) || error.field) throw error;
    throw new InputError(`\`${field}\`: ${error.message}`, field);
  }
}

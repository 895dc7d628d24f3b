import { InputError } from '../base/errors.ts';
import { validate } from '../base/validate.ts';
import type { Context } from './command.ts';

/** Loads the network of a command that has no model, and prints how it was read. */
export async function openNetwork({ scenario, signal, note }: Pick<Context, 'scenario' | 'signal' | 'note'>) {
  const { scenarioSchema } = await import('../scenario/schema.ts');
  const { loadNetwork } = await import('../network/load.ts');
  const { network: given } = validate(scenarioSchema.pick({ network: true }).loose(), scenario, 'the scenario');
  const { source, ...options } = given ?? {};
  if (!source) {
    throw new InputError('There is no network. Give `network.source`: a file, or a generator such as ba:n=1e4,m=5.');
  }
  if ('model' in scenario) note('Only the network is taken from the scenario.');
  const started = performance.now();
  const { network, report } = await loadNetwork(source, { ...options, signal });
  const loadSeconds = (performance.now() - started) / 1000;
  for (const text of [report.summary, ...report.notes]) note(text);
  return { network, report, given, loadSeconds };
}

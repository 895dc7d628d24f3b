import { isRecord } from '../base/json.ts';
import type { StudyRecord } from '../studies/sampling/study.ts';
import type { Context } from './command.ts';
import { immunizeFlag, initialFromFlag, traitFlags, vaccineFlags } from './flags/control.ts';
import { seedingFlags } from './flags/seeding.ts';

/** How nodes start and differ, for a study that chooses the seeds itself. */
export const backgroundFlags = [
  ...seedingFlags.filter(({ field }) => field === 'initial'),
  initialFromFlag,
  ...traitFlags,
  immunizeFlag,
  ...vaccineFlags,
];

/** Runs a study for a command. Its stored result supplies the settings that no flag gives. */
export async function runStudy<Options extends object, Result extends StudyRecord>(
  name: string,
  // biome-ignore lint/suspicious/noExplicitAny: the study itself checks the scenario and the options
  study: (scenario: any, options: any) => Promise<Result>,
  { scenario, stored, options, signal, note, progress }: Context<Options>,
): Promise<Result> {
  const settings = stored?.study === name && isRecord(stored.settings) ? stored.settings : {};
  const onProgress = (fraction: number) => progress(fraction);
  const result = await study(scenario, { ...settings, ...options, signal, onNote: note, onProgress });
  for (const warning of result.warnings) note(warning);
  return result;
}

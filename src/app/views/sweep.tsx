import { type SweepResult, sweepCharts, sweepCsv } from '../../index.ts';
import { commandLine } from '../state/command.ts';
import { useLab } from '../state/context.ts';
import { without } from '../state/fields.ts';
import type { Lab } from '../state/lab.ts';
import { TEXT } from '../ui/codecs.ts';
import { SelectField, TextField } from '../ui/field.tsx';
import { REPORTS, type View } from './view.ts';

const MEASURES = [
  [undefined, 'as suits the model'],
  ['final-size', 'final size'],
  ['endemic', 'endemic prevalence'],
  ['peak', 'peak'],
  ['prevalence', 'prevalence at the end'],
] as const;

export const sweepView: View<SweepResult> = {
  title: 'Sweep',
  question: 'What does it depend on?',
  task: 'sweep',
  ignores: REPORTS,
  job(scenario, lab) {
    const vary = String(lab.vary ?? usualAxis(lab)).split(/\s*;\s*/);
    const variesBeta = vary.some((axis) => axis.startsWith('beta='));
    return { scenario: without(scenario, variesBeta ? ['r0'] : []), options: { vary, measure: lab.measure } };
  },
  command({ scenario, options }) {
    // The command refuses a flag for what it varies.
    const names = (options.vary as string[]).map((axis) => axis.split('=')[0].trim());
    const rest = without(
      scenario,
      names.map((name) => `parameters.${name}`),
    );
    return commandLine('sweep', rest, options, names);
  },
  recognise({ study, settings }) {
    if (study !== 'sweep') return undefined;
    const { vary, measure } = settings as SweepResult['settings'];
    return { vary: vary.map(({ name, values }) => `${name}=${values}`).join('; '), measure };
  },
  Controls: () => (
    <>
      <TextField label="Vary" path="vary" codec={TEXT} placeholder={usualAxis(useLab().lab)} wide />
      <SelectField label="Measure" path="measure" choices={MEASURES} />
      <p class="aside">Write name=from:to:count or name=a,b,c. Two, with a semicolon between, make a heat map.</p>
    </>
  ),
  charts: (result) => (result.points.length > 0 ? sweepCharts(result) : []),
  heading: ({ name, title, y }) => (name === 'heat-map' ? title.split(': ')[0] : String(y.label).split(' (')[0]),
  notes: ({ warnings }) => warnings,
  csv: (result) => ({ sweep: () => sweepCsv(result) }),
};

/** Beta, or else the first parameter, from near 0 to twice its present value. */
function usualAxis({ parameters, time }: Lab): string {
  const given = Object.entries(parameters ?? {});
  const [name, value] = given.find(([key]) => key === 'beta') ??
    given.find(([key]) => key !== 'gamma') ?? ['beta', 0.1];
  const most = Math.min(time === 'continuous' ? Infinity : 1, 2 * Number(value) || 1);
  return `${name}=${Number((most / 20).toPrecision(6))}:${Number(most.toPrecision(6))}:20`;
}

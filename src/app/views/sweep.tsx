import { fieldAt } from '../../base/json.ts';
import { type SweepResult, sweepCharts, sweepCsv } from '../../index.ts';
import { commandLine } from '../state/command.ts';
import { useLab } from '../state/context.ts';
import { without } from '../state/fields.ts';
import type { Lab } from '../state/lab.ts';
import { TEXT } from '../ui/codecs.ts';
import { Input, SelectField, TextField } from '../ui/field.tsx';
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
  Controls,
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

/** The fields of each axis stand for its text, which can also be typed, for lists and log scales. */
function Controls() {
  const { lab, set } = useLab();
  const axes = String(lab.vary ?? usualAxis(lab)).split(/\s*;\s*/);
  const generator = String(fieldAt(lab, 'network.source')).match(/\w+(?==)/g) ?? [];
  const names = [...Object.keys(lab.parameters ?? {}), 'r0', 'infected', ...generator];
  const write = (at: number, axis?: string) => set({ vary: axes.toSpliced(at, 1, ...(axis ? [axis] : [])).join('; ') });
  const start = (name: string) => {
    const given =
      fieldAt(lab, `parameters.${name}`) ?? String(fieldAt(lab, 'network.source')).match(`\\b${name}=([^,]+)`)?.[1];
    const value = Number(given ?? (name === 'r0' ? 2 : 5));
    const isRate = fieldAt(lab, `parameters.${name}`) !== undefined;
    return isRate
      ? `${name}=${value / 5}:${Math.min(Math.max(1, value), 2 * value)}:10`
      : `${name}=${value}:${3 * value}:3`;
  };
  return (
    <>
      {[0, 1].map((at) => {
        const [name = '', ...parts] = axes[at]?.split(/[=:]/) ?? [];
        return (
          <div key={at} class="row axis">
            <select
              name={`axis-${at}`}
              aria-label={at ? 'Second to vary' : 'What to vary'}
              value={name}
              onChange={({ currentTarget: { value } }) => write(at, value && start(value))}
            >
              {at > 0 && <option value="">and nothing else</option>}
              {[...new Set([...(name ? [name] : []), ...names])].map((each) => (
                <option key={each}>{each}</option>
              ))}
            </select>
            {parts.length >= 3 &&
              ['from', 'to', 'values'].map((label, part) => (
                // biome-ignore lint/a11y/noLabelWithoutControl: Input is an input
                <label key={label}>
                  {label}{' '}
                  <Input
                    name={`axis-${at}-${label}`}
                    value={parts[part]}
                    onCommit={(text: string) => write(at, `${name}=${parts.with(part, text).join(':')}`)}
                  />
                </label>
              ))}
          </div>
        );
      })}
      <SelectField label="Measure" path="measure" choices={MEASURES} />
      <TextField label="The same as text" path="vary" codec={TEXT} placeholder={usualAxis(lab)} wide />
    </>
  );
}

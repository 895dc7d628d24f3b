import { formatNumber, formatPercent } from '../../base/format.ts';
import { fieldAt } from '../../base/json.ts';
import { type CompareResult, compareCharts, compareCsv } from '../../index.ts';
import { DISTANCING } from '../settings/control.tsx';
import { commandLine, flagWords, listText, writeFile } from '../state/command.ts';
import { useLab } from '../state/context.ts';
import { differences } from '../state/differences.ts';
import { cleared, type Fields, isFields, listAt, only, without } from '../state/fields.ts';
import { adopt, type Lab, scenarioOf } from '../state/lab.ts';
import { RemoveButton } from '../ui/buttons.tsx';
import { TextField } from '../ui/field.tsx';
import { REPORTS, subjectOf, type View } from './view.ts';

type Estimate = CompareResult['scenarios'][number]['outcomes']['cases'];

/** Runs are compared in pairs, so every scenario takes these from the present one. */
const SHARED = ['runs', 'seed', 'until', 'every'];
const UNUSED = REPORTS.filter((path) => !SHARED.includes(path));

export const compareView: View<CompareResult> = {
  title: 'Compare',
  question: 'What difference does it make?',
  task: 'compare',
  ignores: UNUSED,
  isIdle: (lab) => ['against', 'immunize', 'interventions', 'travel.restrictions'].every((path) => !fieldAt(lab, path)),
  job(scenario, lab) {
    const against = keptIn(lab);
    const names = against.length > 0 ? namesOf([...against, scenario]) : undefined;
    return { scenario, options: { against, names, capacity: lab.capacity } };
  },
  command({ scenario, options: { against, names, capacity } }) {
    if (!Array.isArray(names)) return commandLine('compare', scenario, { capacity });
    const files = [...(against as Fields[]), scenario].map((each, at) => [`lab-${at + 1}.json`, each] as const);
    const words = [...files.map(([name]) => name), ...flagWords({ names: listText(names), capacity })];
    return [...files.map((file) => writeFile(...file)), `epilane compare ${words.join(' ')}`].join('\n');
  },
  recognise(stored) {
    if (stored.study !== 'compare') return undefined;
    const { scenarios, settings } = stored as unknown as CompareResult;
    const [present, ...earlier] = scenarios.map(({ scenario }) => adopt(scenario)).reverse();
    return {
      ...cleared(Object.keys(scenarios[0].scenario)),
      ...present,
      against: earlier.reverse(),
      capacity: settings.capacity,
    };
  },
  Controls,
  tiles({ scenarios: [baseline, ...others] }) {
    const { change, casesAverted, shareAverted, outcomes } = others[0] ?? {};
    if (others.length > 1 || !change || !casesAverted || !outcomes) return [];
    const [before, after] = [baseline.outcomes.overCapacity, outcomes.overCapacity];
    const tile = (label: string, estimate: Estimate, format = formatNumber) => ({
      label,
      value: format(estimate.mean),
      detail: interval(estimate, format),
    });
    return [
      tile('Cases averted', casesAverted),
      ...(shareAverted ? [tile('Share averted', shareAverted, formatPercent)] : []),
      tile('Change in the peak', change.peak),
      tile('Change in its time', change.peakTime),
      ...(before && after
        ? [{ ...tile('Runs over capacity', after, formatPercent), detail: `against ${formatPercent(before.mean)}` }]
        : []),
    ];
  },
  // Of two scenarios, the tiles say all that the bars would.
  charts: (result) => compareCharts(result).slice(0, result.scenarios.length > 2 ? undefined : 1),
  heading: subjectOf,
  tables: ({ scenarios }) => [
    {
      title: 'Means over the runs',
      header: ['Scenario', 'Cases', 'Peak', 'Peak time'],
      rows: scenarios.map(({ name, outcomes: { cases, peak, peakTime } }) => [
        name,
        ...[cases, peak, peakTime].map(({ mean }) => formatNumber(mean)),
      ]),
    },
  ],
  notes: ({ warnings }) => warnings,
  csv: (result) => ({ comparison: () => compareCsv(result) }),
};

function keptIn(lab: Lab): Fields[] {
  const kept = listAt(lab, 'against').filter(isFields);
  return kept.map((scenario) => ({ ...without(adopt(scenario), [...SHARED, ...UNUSED]), ...only(lab, SHARED) }));
}

function namesOf(scenarios: readonly Fields[]): string[] {
  return differences(scenarios).map((name, at) => `${at + 1}. ${name}`);
}

function interval({ low, high }: Estimate, format: (value: number) => string): string | undefined {
  return low === null || high === null ? undefined : `95%: ${format(low)} to ${format(high)}`;
}

function Controls() {
  const { lab, set } = useLab();
  const [kept, present] = [keptIn(lab), without(scenarioOf(lab), UNUSED)];
  const names = namesOf([...kept, present]);
  return (
    <>
      <TextField label="Capacity" path="capacity" placeholder="such as 10%" />
      <button type="button" onClick={() => set({ against: [...kept, present] })}>
        Keep this scenario
      </button>
      {kept.map((_, at) => (
        <span key={names[at]} class="chip">
          <span>{names[at]}</span>
          <RemoveButton what={`scenario ${names[at]}`} onClick={() => set({ [`against.${at}`]: undefined })} />
        </span>
      ))}
      {compareView.isIdle?.(lab) && (
        <div class="empty">
          <p>
            This view compares a scenario with itself without its interventions and immunization, on the same random
            numbers. To compare anything else, keep this scenario and then change it.
          </p>
          <button type="button" class="primary" onClick={() => set({ interventions: [DISTANCING] })}>
            Halve β once 5% are infected
          </button>
        </div>
      )}
    </>
  );
}

import { formatNumber, formatPercent, type InfluenceResult, influenceCharts, influenceCsv } from '../../index.ts';
import { ValueMap } from '../stage/value-map.tsx';
import { commandLine } from '../state/command.ts';
import { without } from '../state/fields.ts';
import { scenarioOf } from '../state/lab.ts';
import type { View } from './view.ts';

const SEEDS_AND_RECORDS = ['infected', 'infectedNodes', 'every', 'majorOutbreak'];

export const influenceView: View<InfluenceResult> = {
  title: 'Influence',
  question: 'Which nodes start the largest outbreaks?',
  task: 'influence',
  brief: true,
  job: (lab) => ({ scenario: without(scenarioOf(lab), SEEDS_AND_RECORDS), options: {} }),
  command: ({ scenario }) => commandLine('influence', scenario),
  recognise: ({ study }) => (study === 'influence' ? {} : undefined),
  Lead: ({ result }) =>
    result ? <ValueMap title="Mean outbreak from each node" values={result.nodes.mean} format={formatPercent} /> : null,
  tiles({ nodes, correlations, runs }) {
    const first = nodes.mean.reduce((best, mean, node) => (mean > nodes.mean[best] ? node : best), 0);
    const tile = (label: string, correlation: number | null) => ({
      label,
      value: correlation === null ? 'none' : formatNumber(correlation),
      detail: 'rank correlation',
    });
    return [
      {
        label: 'Most influential node',
        value: nodes.label[first],
        detail: `reaches ${formatPercent(nodes.mean[first])}, over ${formatNumber(runs)} runs`,
      },
      tile('With degree', correlations.degree),
      tile('With eigenvector centrality', correlations.eigenvector),
    ];
  },
  charts: influenceCharts,
  notes: ({ warnings }) => warnings,
  csv: (result) => ({ influence: () => influenceCsv(result) }),
};

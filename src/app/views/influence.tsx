import { formatNumber, formatPercent } from '../../base/format.ts';
import { type InfluenceResult, influenceCharts, influenceCsv } from '../../index.ts';
import { ValueMap } from '../stage/value-map.tsx';
import { commandLine } from '../state/command.ts';
import { SEEDS } from '../state/lab.ts';
import { REPORTS, subjectOf, type View } from './view.ts';

export const influenceView: View<InfluenceResult> = {
  title: 'Influence',
  question: 'Which nodes start the largest outbreaks?',
  task: 'influence',
  ignores: [...SEEDS, ...REPORTS],
  heading: subjectOf,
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
  nodeAttributes: ({ nodes: { mean, rank } }) => ({ final_size: mean, rank }),
  notes: ({ warnings }) => warnings,
  csv: (result) => ({ influence: () => influenceCsv(result) }),
};

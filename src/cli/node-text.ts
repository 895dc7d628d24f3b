import { formatNumber, formatPercent, formatTable } from '../base/format.ts';
import type { Result } from '../ensemble/result.ts';
import { quote } from '../network/wording.ts';

const MOST_CLASSES = 20;
const TOP_NODES = 5;

const printable = (text: string) => quote(text).slice(1, -1);

/** Tables of the groups, and of the nodes most at risk. */
export function nodeText({ groups = [], nodes, times }: Result): string[] {
  const tables = groups.map(({ by, classes }) => {
    const rows = classes.slice(0, MOST_CLASSES).map(({ label, nodes, prevalence, incidence }) => {
      const peak = prevalence.reduce((best, value, at) => (value > prevalence[best] ? at : best), 0);
      const infections = incidence.reduce((sum, value) => sum + value, prevalence[0]);
      const figures = [formatNumber(infections), formatPercent(prevalence[peak]), formatNumber(times[peak])];
      return [printable(label), formatNumber(nodes), ...figures];
    });
    const more = classes.length > MOST_CLASSES ? `\nand ${classes.length - MOST_CLASSES} more` : '';
    return (
      formatTable([[`By ${printable(by)}`, 'nodes', 'infections each', 'peak of the mean', 'at time'], ...rows]) + more
    );
  });
  if (!nodes) return tables;
  const { label, degree, probability, firstInfectionTime, reinfections } = nodes;
  const time = (node: number) => firstInfectionTime[node] ?? Number.MAX_VALUE;
  const top = [...label.keys()]
    .sort((a, b) => probability[b] - probability[a] || time(a) - time(b))
    .slice(0, TOP_NODES);
  const rows = top.map((node) => [
    printable(label[node]),
    formatNumber(degree[node]),
    formatPercent(probability[node]),
    firstInfectionTime[node] === null ? '' : formatNumber(time(node)),
    formatNumber(reinfections[node]),
  ]);
  return [...tables, formatTable([['Most at risk', 'degree', 'infected', 'first at time', 'reinfections'], ...rows])];
}

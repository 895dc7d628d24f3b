import { nodeLabel } from '../../network/labels.ts';
import { degrees } from '../../network/measures/degrees.ts';
import type { Network } from '../../network/network.ts';
import { cellsOf } from '../../scenario/groupings.ts';
import type { Scenario } from '../../scenario/schema.ts';
import type { Ensemble } from '../ensemble.ts';
import type { DetailResult, DetailShape } from './schema.ts';

export function detailShape({ nodeResults, groupBy }: Scenario, network: Network): DetailShape {
  const cells = groupBy?.length ? cellsOf(groupBy, network) : undefined;
  const label = () => Array.from({ length: network.nodeCount }, (_, node) => nodeLabel(network, node));
  return {
    ...(nodeResults && { nodes: { label: label(), degree: [...degrees(network)] } }),
    ...(cells && { groupings: cells.groupings }),
    ...(cells?.degrees && { cellDegrees: cells.degrees }),
  };
}

export function detailResult(ensemble: Ensemble): DetailResult {
  return { ...nodeResult(ensemble), ...groupResult(ensemble) };
}

function nodeResult({ shape, totals, runCount }: Ensemble): DetailResult {
  if (!shape.nodes || !totals.detail?.nodes) return {};
  const { runsInfected, infections, firstInfectionTime, timeUnit } = totals.detail.nodes;
  return {
    nodes: {
      ...shape.nodes,
      probability: Array.from(runsInfected, (runs) => runs / runCount),
      firstInfectionTime: Array.from(runsInfected, (runs, node) =>
        runs > 0 ? (firstInfectionTime[node] * timeUnit) / runs : null,
      ),
      reinfections: Array.from(runsInfected, (runs, node) => (infections[node] - runs) / runCount),
    },
  };
}

function groupResult({ shape, totals, runCount }: Ensemble): DetailResult {
  const { states, groupings, cellDegrees } = shape;
  if (!groupings || !totals.detail?.groups) return {};
  const { counts, incidence, degreeSums } = totals.detail.groups;
  const cases = [...states.keys()].filter((state) => states[state].infected);
  let next = 0;
  const groups = groupings.map(({ by, classes }) => ({
    by,
    classes: classes.map(({ label, nodes }) => {
      const index = next++;
      const curve = (chosen: readonly number[]) =>
        counts.map(
          (row) => chosen.reduce((sum, state) => sum + row[index * states.length + state], 0) / runCount / nodes,
        );
      return {
        label,
        nodes,
        states: Object.fromEntries(states.map(({ name }, state) => [name, curve([state])])),
        prevalence: curve(cases),
        incidence: incidence.map((row) => row[index] / runCount / nodes),
      };
    }),
  }));
  if (!cellDegrees) return { groups };
  const newlyInfectedDegree = incidence.map((row, record) => {
    const infections = groupings[0].classes.reduce((sum, _, index) => sum + row[index], 0);
    return infections > 0 ? degreeSums[record] / infections : null;
  });
  return { groups, newlyInfectedDegree };
}

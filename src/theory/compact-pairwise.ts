import { anySuccess } from '../base/chance.ts';
import { dot } from '../network/measures/vectors.ts';
import type { Network } from '../network/network.ts';
import type { DegreeClasses } from './degree-classes.ts';
import { isSis, type SimpleModel, sharesOf } from './simple-model.ts';
import { type Start, startOfClasses, startOfEdges } from './start.ts';
import type { System } from './system.ts';

/**
 * Follows the susceptible share of each degree class, and the shares of edges by the states of their ends, taking
 * every susceptible node's neighbours as equally likely to be infectious. Unknowns: the classes, then I, SI and SS.
 */
export function compactPairwiseSystem(
  network: Network,
  classes: DegreeClasses,
  model: SimpleModel,
  start: Start,
): System {
  const { degrees, shares, edgeShares } = classes;
  const { beta, gamma, discrete } = model;
  const count = degrees.length;
  const inClasses = startOfClasses(start, classes);
  const atStart = Float64Array.from(inClasses, (inClass) => dot(shares, inClass));
  const edges = startOfEdges(start, network, model.susceptible);
  const totals = [atStart[model.infectious], edges[model.infectious], edges[model.susceptible]];
  const regained = isSis(model) ? gamma : 0;
  const forces = new Float64Array(count);

  function change(values: Float64Array, out: Float64Array): void {
    const [cases, si, ss] = values.subarray(count);
    const stubs = dot(edgeShares, values);
    const chance = stubs > 0 ? beta * Math.min(1, si / stubs) : 0;
    const force = (degree: number) => (discrete ? anySuccess(chance, degree) : chance * degree);
    // `outside` is the force on a susceptible end of an edge from its other edges.
    let [infections, outside] = [0, 0];
    for (let k = 0; k < count; k++) {
      forces[k] = force(degrees[k]);
      out[k] = regained * (1 - values[k]) - forces[k] * values[k];
      infections += shares[k] * forces[k] * values[k];
      if (stubs > 0 && degrees[k] > 1) outside += (edgeShares[k] * values[k] * force(degrees[k] - 1)) / stubs;
    }
    const ii = 1 - ss - 2 * si;
    out[count] = infections - gamma * cases;
    if (discrete) {
      const spared = (1 - outside) * (1 - beta);
      const recovering = regained * (si * (1 - spared) + ii * (1 - gamma));
      out[count + 1] = ss * outside * (1 - outside) + si * (spared * (1 - gamma) - 1) + recovering;
      out[count + 2] = ss * outside * (outside - 2) + regained * (2 * si * spared + ii * gamma);
    } else {
      out[count + 1] = (ss - si) * outside - (beta + gamma) * si + regained * ii;
      out[count + 2] = 2 * (regained * si - ss * outside);
    }
  }

  return {
    start: Float64Array.from([...inClasses[model.susceptible], ...totals]),
    change,
    linearise() {
      const frozen = forces.slice();
      return (scale, b) => {
        for (let k = 0; k < count; k++) b[k] /= 1 + scale * (frozen[k] + regained);
      };
    },
    observe: (values) => sharesOf(model, atStart, dot(shares, values), values[count]),
  };
}

// Exact indicators on a complete graph, where only the number of nodes in each state matters.

/** The chances of 0 to `trials` successes. */
function binomial(trials, chance) {
  let law = [1];
  for (let trial = 0; trial < trials; trial++) {
    law = [...law, 0].map((same, count) => same * (1 - chance) + (law[count - 1] ?? 0) * chance);
  }
  return law;
}

function meanAndVariance(law) {
  const moment = (power) => law.reduce((sum, chance, value) => sum + chance * value ** power, 0);
  return { mean: moment(1), variance: moment(2) - moment(1) ** 2 };
}

/** The final size from one seed of discrete SIR with gamma 1, taking the infectious nodes one at a time. */
export function reedFrost(nodes, beta) {
  const escapes = Array.from({ length: nodes }, (_, susceptible) => binomial(susceptible, beta));
  const sizes = Array(nodes + 1).fill(0);
  let reached = Object.assign(Array(nodes + 1).fill(0), { 1: 1 });
  for (let done = 1; done <= nodes; done++) {
    const next = Array(nodes + 1).fill(0);
    for (let count = done; count <= nodes; count++) {
      for (const [more, chance] of escapes[nodes - count].entries()) next[count + more] += reached[count] * chance;
    }
    sizes[done] = next[done];
    reached = next;
  }
  const { mean, variance } = meanAndVariance(sizes);
  return { mean, indicator: Math.sqrt(variance) / mean };
}

/** The quasi-stationary number of cases of SIS: the leading left eigenvector of its chain without the state 0. */
export function stationarySis(nodes, beta, gamma, time) {
  const pace = nodes * (gamma + beta * nodes);
  const rows = Array.from({ length: nodes + 1 }, (_, cases) => {
    const row = Array(nodes + 2).fill(0);
    if (cases === 0) return row;
    if (time === 'continuous') {
      const [down, up] = [(gamma * cases) / pace, (beta * cases * (nodes - cases)) / pace];
      return Object.assign(row, { [cases - 1]: down, [cases]: 1 - down - up, [cases + 1]: up });
    }
    const infections = binomial(nodes - cases, 1 - (1 - beta) ** cases);
    for (const [stay, chance] of binomial(cases, 1 - gamma).entries()) {
      for (const [more, other] of infections.entries()) row[stay + more] += chance * other;
    }
    return row;
  });
  let law = rows.map((_, cases) => Number(cases === 1));
  for (let change = 1; change > 1e-11; ) {
    const next = law.map((_, to) =>
      to === 0 ? 0 : law.reduce((sum, chance, from) => sum + chance * rows[from][to], 0),
    );
    const alive = next.reduce((sum, chance) => sum + chance);
    change = Math.max(...next.map((chance, cases) => Math.abs(chance / alive - law[cases])));
    law = next.map((chance) => chance / alive);
  }
  const { mean, variance } = meanAndVariance(law);
  return { mean, indicator: variance / mean };
}

/** The beta between `low` and `high` at which `exact(beta).indicator` is highest. */
export function peakOf(exact, low, high) {
  while (high - low > 1e-5 * high) {
    const [left, right] = [0.49, 0.51].map((share) => low + share * (high - low));
    if (exact(left).indicator < exact(right).indicator) low = left;
    else high = right;
  }
  return (low + high) / 2;
}

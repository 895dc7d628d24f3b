/** A polynomial's coefficients, lowest power first, on positions from −1 to 1. */
export type Polynomial = readonly number[];

const SEARCH_STEPS = 200;

/** `count` evenly spaced positions from −1 to 1. */
export function positions(count: number): number[] {
  return Array.from({ length: count }, (_, index) => (2 * index) / (count - 1) - 1);
}

export function valueAt(polynomial: Polynomial, position: number): number {
  return polynomial.reduceRight((sum, coefficient) => sum * position + coefficient, 0);
}

/** The least-squares polynomial through values at evenly spaced positions. */
export function fitPolynomial(values: readonly number[], degree: number): Polynomial {
  const at = positions(values.length);
  const powers = Array.from({ length: degree + 1 }, (_, power) => power);
  const rows = powers.map((row) => [
    ...powers.map((column) => at.reduce((sum, position) => sum + position ** (row + column), 0)),
    at.reduce((sum, position, index) => sum + position ** row * values[index], 0),
  ]);
  // The normal equations are positive definite, so elimination needs no pivoting.
  for (const pivot of powers) {
    for (const row of rows) {
      if (row === rows[pivot]) continue;
      const factor = row[pivot] / rows[pivot][pivot];
      for (let column = pivot; column < row.length; column++) row[column] -= factor * rows[pivot][column];
    }
  }
  return rows.map((row, power) => row[degree + 1] / row[power]);
}

const GRID = positions(SEARCH_STEPS + 1);

/** Where the polynomial is highest: −1 or 1 if that is at an end. */
export function summit(polynomial: Polynomial): number {
  const values = GRID.map((position) => valueAt(polynomial, position));
  const best = values.indexOf(Math.max(...values));
  if (best <= 0) return -1;
  if (best === SEARCH_STEPS) return 1;
  const [before, at, after] = values.slice(best - 1, best + 2);
  return GRID[best] + ((before - after) / (before - 2 * at + after) || 0) / SEARCH_STEPS;
}

/** Where the polynomial falls through 0, nearest to the middle. Without such a place, the end towards which it lies. */
export function descent(polynomial: Polynomial): number {
  const values = GRID.map((position) => valueAt(polynomial, position));
  const roots = GRID.flatMap((position, step) => {
    const [here, next] = [values[step], values[step + 1]];
    return here > 0 && next <= 0 ? [position + ((2 / SEARCH_STEPS) * here) / (here - next)] : [];
  });
  return roots.sort((a, b) => Math.abs(a) - Math.abs(b))[0] ?? (values[SEARCH_STEPS] > 0 ? 1 : -1);
}

/** How far from `position` the polynomial has first fallen by `drop`, on either side; Infinity if it does not. */
export function distanceToDrop(polynomial: Polynomial, position: number, drop: number): number {
  const floor = valueAt(polynomial, position) - drop;
  return Math.min(...GRID.filter((at) => valueAt(polynomial, at) < floor).map((at) => Math.abs(at - position)));
}

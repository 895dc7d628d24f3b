/**
 * Where a continuous function crosses zero between `low` and `high`, at which its signs differ. False position
 * with the Illinois rule, and a bisection whenever three steps have failed to halve the bracket.
 */
export function findRoot(f: (x: number) => number, low: number, high: number, tolerance = 1e-12): number {
  let [a, b] = [low, high];
  let [atA, atB] = [f(a), f(b)];
  if (atA === 0) return a;
  let width = Infinity;
  for (let step = 0; step < 400 && atB !== 0 && Math.abs(b - a) > tolerance * Math.abs(b); step++) {
    let x = b - (atB * (b - a)) / (atB - atA);
    if (Math.abs(x - b) < tolerance * Math.abs(b)) x = b + (Math.sign(a - b) * tolerance * Math.abs(b)) / 2;
    if (!((x - a) * (x - b) < 0) || (step % 3 === 0 && Math.abs(b - a) > width / 2)) x = (a + b) / 2;
    if (step % 3 === 0) width = Math.abs(b - a);
    const atX = f(x);
    if (atX < 0 === atB < 0) atA /= 2;
    else [a, atA] = [b, atB];
    [b, atB] = [x, atX];
  }
  return b;
}

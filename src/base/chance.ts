/** 1 − (1 − chance)^trials, accurate for tiny chances. The trials need not be whole. */
export function anySuccess(chance: number, trials: number): number {
  if (trials === 0) return 0;
  return chance < 1 ? -Math.expm1(trials * Math.log1p(-chance)) : 1;
}

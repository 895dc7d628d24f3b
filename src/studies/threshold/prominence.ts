/** A peak stands out if the indicator falls to this share of it on both sides, and a lower one by more than its noise. */
const PROMINENCE = 0.88;

/** The indices of the peaks that stand out, the highest first. The highest need only fall on its right. */
export function prominentPeaks(values: readonly number[], errors: readonly number[]): number[] {
  const highest = values.indexOf(Math.max(...values));
  const falls = (peak: number, step: number) => {
    for (let at = peak + step; values[at] <= values[peak]; at += step) {
      const noise = peak === highest ? 0 : 2.5 * Math.hypot(errors[peak], errors[at]);
      if (values[at] < Math.min(PROMINENCE * values[peak], values[peak] - noise)) return true;
    }
    return false;
  };
  return [...values.keys()]
    .filter((peak) => falls(peak, 1) && (peak === highest || falls(peak, -1)))
    .sort((a, b) => values[b] - values[a]);
}

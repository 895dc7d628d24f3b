/** A peak stands out if the indicator falls from it by this share, and by this many standard errors. */
const HIGHEST = { share: 0.2, errors: 3 };
/** A lower peak that is only noise does less harm: its own search then fails, and it is dropped. */
const LOWER = { share: 0.12, errors: 2.5 };

/** The indices of the peaks that stand out, the highest first. The highest need only fall on its right. */
export function prominentPeaks(values: readonly number[], errors: readonly number[]): number[] {
  const highest = values.indexOf(Math.max(...values));
  const falls = (peak: number, step: number) => {
    const needed = peak === highest ? HIGHEST : LOWER;
    for (let at = peak + step; values[at] <= values[peak]; at += step) {
      const noise = Math.hypot(errors[peak], errors[at]);
      // A rare large outbreak raises a value and its error alike, so a fall to under a half needs no such test.
      const least = Math.max(needed.share * values[peak], needed.errors * noise);
      if (values[peak] - values[at] > (peak === highest ? Math.min(least, values[peak] / 2) : least)) return true;
    }
    return false;
  };
  if (!falls(highest, 1)) return [];
  return [...values.keys()]
    .filter((peak) => peak === highest || (falls(peak, 1) && falls(peak, -1)))
    .sort((a, b) => values[b] - values[a]);
}

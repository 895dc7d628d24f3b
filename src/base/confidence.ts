/** The 97.5% point of the normal distribution. */
export const Z_95 = 1.959963984540054;

/** The 97.5% point of Student's t. Fisher's expansion is within 1% from 2 degrees of freedom on, and 0.2% from 3. */
export function studentQuantile(freedom: number): number {
  if (freedom <= 1) return 12.7062;
  if (freedom === 2) return 4.30265;
  const z = Z_95;
  const terms = [
    (z ** 3 + z) / 4,
    (5 * z ** 5 + 16 * z ** 3 + 3 * z) / 96,
    (3 * z ** 7 + 19 * z ** 5 + 17 * z ** 3 - 15 * z) / 384,
    (79 * z ** 9 + 776 * z ** 7 + 1482 * z ** 5 - 1920 * z ** 3 - 945 * z) / 92160,
  ];
  return terms.reduce((sum, term, order) => sum + term / freedom ** (order + 1), z);
}

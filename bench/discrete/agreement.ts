import type { Measurement } from './measure.ts';

/** One run of a peer: the shares of nodes in S and in I at each checkpoint. */
export type PeerRun = Readonly<Record<'S' | 'I', readonly number[]>>;

const MOST_STANDARD_ERRORS = 5;

/** Steps at which two simulators are compared: in the rise, near the peak, and later. */
export function checkpointsOf(steps: number): number[] {
  return [...new Set([0.1, 0.2, 0.5, 1].map((share) => Math.ceil(share * steps)))];
}

/**
 * The largest gap between a peer's means and Epilane's, in standard errors. Throws if they disagree, since a ratio
 * of times then means nothing. The spread between runs comes from Epilane's many, so a few of the peer's suffice.
 */
export function checkAgreement(own: Measurement, peer: readonly PeerRun[], checkpoints: number[], nodeCount: number) {
  let largest = 0;
  for (const state of ['S', 'I'] as const) {
    checkpoints.forEach((step, index) => {
      const { mean, sd } = own.states[state];
      const theirs = peer.reduce((sum, run) => sum + run[state][index], 0) / peer.length;
      // A count that is nearly always 0 is far from normal, so the spread is at least one node.
      const spread = Math.max(sd[step], 1 / nodeCount);
      const gap = Math.abs(theirs - mean[step]) / (spread * Math.sqrt(1 / peer.length + 1 / own.runs));
      if (!(gap <= MOST_STANDARD_ERRORS)) {
        throw new Error(
          `The results disagree, so there is no ratio: at step ${step}, ${state} is ${mean[step]} in Epilane and ` +
            `${theirs} in its peer, ${gap.toFixed(1)} standard errors apart. With few runs, try more.`,
        );
      }
      largest = Math.max(largest, gap);
    });
  }
  return largest;
}

// The attempts of ../contact-list.ts, where each piece is one step and all are alike. Only the whole part of a gap
// then matters.
import { CpuBatch, CpuMethod } from '../../../src/engines/events/cpu/layout';
import { Process, Settings } from '../../../src/engines/events/layout';
import { exponential, nextWord } from '../draws';
import { batch, get, processAt, setting } from '../fields';
import { stayEndOf } from '../run';
import { targetOf } from '../staging';
import { addAttempt } from './attempt-buffer';
import { fillGuide, GUIDE_BYTES, guideCell, UNKNOWN } from './guide-table';

const GAPS = memory.data(GUIDE_BYTES, 64);

export let hasGapTable = false;
let logGap: i32 = 0;

export function resetGapTable(): void {
  const areAlike = setting(Settings.longestPiece) === 1 && !setting(Settings.sharesAt);
  const isListed = setting(Settings.temporal) && setting(Settings.stepped);
  hasGapTable = batch(CpuBatch.method) === CpuMethod.firstPassage && isListed && areAlike;
  if (!hasGapTable) return;
  logGap = get<i32>(processAt(0), Process.logMean) + setting<i32>(Settings.logPieceScale);
  fillGuide(GAPS, logGap);
}

/**
 * Goes along a row from an arc, while its steps are before `limit`. Returns whether it reached the row's end.
 * @param origin The step at which the list began.
 */
export function drawWholeSteps(first: u32, end: u32, origin: i64, limit: i64): bool {
  const starts = batch(CpuBatch.arcData);
  let arc = u64(first);
  for (; ; arc++) {
    const word = nextWord();
    const gap = u32(load<u16>(guideCell(word), GAPS));
    arc += gap === UNKNOWN ? exponential(word, logGap) >> 32 : u64(gap);
    if (arc >= u64(end)) break;
    const step = origin + i64(load<u32>(starts + 4 * u32(arc)));
    if (step >= limit) break;
    // Most attempts come after their target's earliest, so it pays to drop them at once.
    if (~u64(step + 1) > stayEndOf(targetOf(u32(arc)))) addAttempt(u64(step) << 32, u32(arc));
  }
  return arc >= u64(end);
}

// Lists the transitions of one lane of the first vector.

import { TraceEvent } from '../../src/engines/discrete/layout';
import { flowRows, itemNode, ROW, rowEnd } from './chunk';
import { events, tracedLane, transitionCount } from './globals';

let eventCount: usize;

/** The number of events listed since the last call. */
export function takeEventCount(): usize {
  const count = eventCount;
  eventCount = 0;
  return count;
}

export function listEvents(): void {
  for (let item: usize = 0; item < rowEnd; item += 16) {
    for (let transition: usize = 0; transition < transitionCount; transition++) {
      const lanes = load<u8>(flowRows + transition * ROW + item + (tracedLane >> 3));
      if (((lanes >> u8(tracedLane & 7)) & 1) === 0) continue;
      const event = events + eventCount++ * TraceEvent.WORDS * 4;
      store<usize>(event + TraceEvent.node * 4, itemNode(item));
      store<usize>(event + TraceEvent.transition * 4, transition);
    }
  }
}

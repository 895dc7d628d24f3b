// Sums a chunk's flows over lanes with popcounts, by group and by node.

import { NodeTally, Transition } from '../../src/engines/discrete/layout';
import { flowRows, itemNode, ROW, rowEnd, time } from './chunk';
import { everPlanes, flowCount, groupCount, nodeGroups, nodeTallies, transitionCount } from './globals';
import { ofTransition } from './tables';

/** @param groupFlows By [flow][group]. */
export function tallyNodes(groupFlows: usize): void {
  for (let flow: usize = 0; flow < flowCount; flow++) {
    const infects = flow < transitionCount && ofTransition(flow, Transition.infects) !== 0;
    const isFirst = everPlanes > 0 ? flow === transitionCount : infects;
    for (let item: usize = 0; item < rowEnd; item += 16) {
      const lanes = flowRows + flow * ROW + item;
      const count = u32(popcnt(load<u64>(lanes)) + popcnt(load<u64>(lanes, 8)));
      const node = itemNode(item);
      if (groupCount > 0) addTo(groupFlows + (flow * groupCount + load<usize>(nodeGroups + node * 4)) * 4, count);
      if (nodeTallies === 0) continue;
      const tallies = nodeTallies + node * NodeTally.WORDS * 4;
      if (infects) addTo(tallies + NodeTally.infections * 4, count);
      if (!isFirst) continue;
      addTo(tallies + NodeTally.firstInfections * 4, count);
      const times = tallies + NodeTally.timeLow * 4;
      store<u64>(times, load<u64>(times) + u64(count) * u64(time + 1));
    }
  }
}

// @inline
function addTo(at: usize, count: u32): void {
  store<u32>(at, load<u32>(at) + count);
}

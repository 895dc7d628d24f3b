export { heapStart } from '../shared/heap';
export { copyLanes, place, reset } from './lanes';
export { setBatchLayout, setMemory, setNetwork, setPurposes, setShape } from './layout';
export { advance } from './step';
export { followedMoveCount, followLane } from './tally';

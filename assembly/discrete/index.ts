export { heapStart } from '../shared/heap';
export { rowsAddress } from './chunk';
export { copyLanes } from './copy-lanes';
export { drawStart } from './draw';
export * from './globals';
export { clearAll, place, reset } from './place';
export { advance } from './step';
export { takeEventCount } from './trace';

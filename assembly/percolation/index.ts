export { heapStart } from '../shared/heap';
export { openArcs, useDraws } from './draws';
export { useNetwork } from './network';
export { countReach } from './reach';
export { spread } from './spread';

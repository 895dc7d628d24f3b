export { replayCsv, type TransmissionTree, transmissionTree } from './history.ts';
export { type Replay, type ReplayOptions, replay } from './replay.ts';

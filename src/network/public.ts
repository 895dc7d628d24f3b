export { coordinates } from './coordinates.ts';
export { type EdgeArrays, packNetwork } from './edge-arrays.ts';
export { type WriteOptions, type WrittenFormat, writeNetwork } from './formats/write.ts';
export { generateNetwork } from './generators/generate.ts';
export { fromGraphology, type GraphologyOptions, toGraphology } from './graphology.ts';
export { findNode, nodeLabel } from './labels.ts';
export {
  type LoadedNetwork,
  type LoadOptions,
  loadNetwork,
  type NamedData,
  type NetworkReport,
  type NetworkSource,
} from './load.ts';
export { describeNetwork, type NetworkDescription } from './measures/describe.ts';
export type { Eigenpair } from './measures/perron.ts';
export { leadingEigenpair } from './measures/spectrum.ts';
export type { AttributeColumn, Network } from './network.ts';
export type { NetworkFormat, NetworkOptions } from './options.ts';

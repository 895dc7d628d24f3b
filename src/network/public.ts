export { type EdgeArrays, packNetwork } from './edge-arrays.ts';
export { generateNetwork } from './generators/generate.ts';
export { findNode, nodeLabel } from './labels.ts';
export {
  type LoadedNetwork,
  type LoadOptions,
  loadNetwork,
  type NamedData,
  type NetworkReport,
  type NetworkSource,
} from './load.ts';
export type { AttributeColumn, Network } from './network.ts';
export type { NetworkFormat, NetworkOptions } from './options.ts';

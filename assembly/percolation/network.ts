export let nodeCount: u32 = 0;
export let offsets: usize = 0;
export let neighbours: usize = 0;
/** 0 if the network has no weights. */
export let logWeights: usize = 0;

export function useNetwork(count: u32, offsetsAt: usize, neighboursAt: usize, logWeightsAt: usize): void {
  nodeCount = count;
  offsets = offsetsAt;
  neighbours = neighboursAt;
  logWeights = logWeightsAt;
}

// @inline
export function get(array: usize, index: u32): u32 {
  return load<u32>(array + (index << 2));
}

// @inline
export function set(array: usize, index: u32, value: u32): void {
  store<u32>(array + (index << 2), value);
}

// @inline
export function hasBit(mask: usize, index: u32): bool {
  return ((get(mask, index >> 5) >> (index & 31)) & 1) !== 0;
}

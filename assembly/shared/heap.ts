/** The first address that the host may hand out. Every module re-exports this for `WasmThread`. */
export function heapStart(): usize {
  return __heap_base;
}

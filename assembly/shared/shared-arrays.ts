// Arrays of words that all threads share: see `WasmThread.share`. They lie outside a thread's memory, so that each
// thread has 4 GiB of its own. JavaScript fetches from them, many words in a call.

/** Some words of an array, and where they go, in words from the start of the output. */
@unmanaged
export class Range {
  first: u32;
  end: u32;
  place: u32;
}

export declare function copyRanges(array: u32, ranges: usize, end: usize, out: usize): void;

/** Replaces each index, at these addresses, by the array's word. */
export declare function lookUp(array: u32, first: usize, end: usize, stride: usize): void;

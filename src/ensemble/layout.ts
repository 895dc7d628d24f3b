// What counter.ts shares with its kernel. AssemblyScript imports this file, so it holds only numbers.

/** A run is in a histogram of each record that it stores, and of the record after, from which it stays the same. */
export enum HistogramKind {
  minor,
  major,
  minorEnded,
  majorEnded,
  COUNT,
}

/** One series at one record. The values that occur follow it, and then how often each does. */
export enum Cell {
  /** How many values occur. */
  size,
  /** Two words, the low one first. */
  majorSum,
  WORDS = majorSum + 2,
}

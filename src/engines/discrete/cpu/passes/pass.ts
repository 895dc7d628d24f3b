import { type Code, FunctionWriter, i32, v128 } from '../../../../runtime/wasm/assembler.ts';
import { type Pass, ROW_BYTES, Row } from '../layout.ts';

/** A loop over a chunk's rows, written out for one model so that its values stay in registers. */
export class PassWriter extends FunctionWriter {
  /** @param rows The address of the first `Row`. */
  constructor(private readonly rows: number) {
    super();
  }

  addressOf(row: number): number {
    return this.rows + row * ROW_BYTES;
  }

  field(field: Pass): Code {
    return this.word(i32.load(i32.of(this.addressOf(Row.pass)), 4 * field));
  }

  lanesField(field: Pass): Code {
    return this.vector(v128.load(i32.of(this.addressOf(Row.pass)), 4 * field));
  }

  readWord(row: Row, at: Code): Code {
    return this.word(i32.load(at, this.addressOf(row)));
  }

  writeWord(row: Row, at: Code, value: Code): void {
    this.do(i32.store(at, this.addressOf(row), value));
  }

  read(row: number, item: Code): Code {
    return this.vector(v128.load(item, this.addressOf(row)));
  }

  write(row: number, item: Code, lanes: Code): void {
    this.do(v128.store(item, this.addressOf(row), lanes));
  }

  /** Adds an item to the list that ends at `end` if it has any of these lanes, with no branch. */
  keepIfAny(end: Code, item: Code, lanes: Code): void {
    this.writeWord(Row.listedItems, end, item);
    this.increase(end, times(v128.any(lanes), 4));
  }
}

export function times(word: Code, factor: number): Code {
  return i32.multiply(word, i32.of(factor));
}

export function union(sets: readonly Code[]): Code {
  return sets.length > 0 ? sets.reduce((a, b) => v128.or(a, b)) : v128.zero;
}

/** The lanes that are in all of `wanted`, of which there must be one, and in none of `unwanted`. */
export function select(wanted: readonly Code[], unwanted: readonly Code[]): Code {
  const all = wanted.reduce((a, b) => v128.and(a, b));
  return unwanted.length > 0 ? v128.andNot(all, union(unwanted)) : all;
}

import { pack } from '../../../runtime/layout.ts';
import type { Request } from '../../../runtime/wasm/thread.ts';
import type { Program } from '../program.ts';
import { SPECIAL_TABLES, Special } from './layout.ts';
import { comparePasses } from './passes/compare.ts';
import { modelPasses } from './passes/model.ts';

export const SPECIAL_BYTES = 4 * Special.WORDS * SPECIAL_TABLES;
/** A table gets comparisons of its own after this many visits of items, which take longer than compiling them does. */
const HOT_VISITS = 2 ** 18;
const KEPT_MODULES = 64;

type Change = Pick<Request, 'extension' | 'writes'>;

/** Keeps a thread's kernel specialised: on its model from the start, and on each table that it has used for long. */
export class Specialiser {
  /** By offset. `place` is that among the special tables. */
  private readonly tables = new Map<number, { words: Uint32Array; visits: number; place?: number }>();

  /**
   * @param rows The address of the first `Row`.
   * @param specialTables The address of the `Special` records.
   */
  constructor(
    private readonly program: Program,
    private readonly rows: number,
    private readonly specialTables: number,
  ) {}

  opening(): Change {
    const { program, rows } = this;
    const extension = remembered(program.shape, `${program.pushedTransition}`, () => modelPasses(program, rows));
    return { extension, writes: [[this.specialTables, new Uint8Array(SPECIAL_BYTES)]] };
  }

  /** Notes that a table is written. Its old comparisons, if it had any, must go first. */
  replace(offset: number, words: Uint32Array): Change | undefined {
    const { place } = this.tables.get(offset) ?? {};
    this.tables.set(offset, { words, visits: 0 });
    return place === undefined ? undefined : this.describe(place, 0, 0);
  }

  /** The tallies do not say which table a visit used, so each gets an equal share. */
  addWork(visits: number): void {
    for (const table of this.tables.values()) table.visits += visits / this.tables.size;
  }

  *due(): Generator<Change> {
    for (const [offset, table] of this.tables) {
      if (table.visits < HOT_VISITS || table.place !== undefined) continue;
      const taken = [...this.tables.values()].map(({ place }) => place);
      const place = [...Array(SPECIAL_TABLES).keys()].find((own) => !taken.includes(own));
      if (place === undefined) return;
      table.place = place;
      const { module, trials } = comparePasses(this.program.shape, table.words, place, this.rows);
      yield { extension: module, ...this.describe(place, offset, trials) };
    }
  }

  private describe(place: number, table: number, trials: number): Change {
    return { writes: [[this.specialTables + 4 * Special.WORDS * place, pack(Special, { table, trials })]] };
  }
}

const modules = new Map<string, Uint8Array>();

function remembered(shape: Program['shape'], detail: string, make: () => Uint8Array): Uint8Array {
  const key = JSON.stringify(shape) + detail;
  const module = modules.get(key) ?? make();
  if (modules.size >= KEPT_MODULES) modules.clear();
  modules.set(key, module);
  return module;
}

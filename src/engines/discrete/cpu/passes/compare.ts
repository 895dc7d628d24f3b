// `compare` of assembly/discrete/compare.ts, specialised on the probabilities of one table. Each digit of a lane's
// probability is a fixed function of its count, so a few gates take the place of look-ups.
import { assemble, type Code, i32, v128 } from '../../../../runtime/wasm/assembler.ts';
import * as L from '../../layout.ts';
import type { Shape } from '../../program.ts';
import * as C from '../layout.ts';
import { Pass, ROW_BYTES, Row, Slot } from '../layout.ts';
import { Circuit } from './circuit.ts';
import { PassWriter, times } from './pass.ts';

/** The transitions that share the random numbers of one round and nibble, and the digits of their probabilities. */
interface Trial {
  /** The one whose probability depends on a count, with a digit for each value of the nibble as a truth table. */
  readonly counted?: { index: number; source: number; nibble: number; truthAt(digit: number): number };
  readonly terms: readonly { index: number; bitAt(digit: number): number }[];
}

/** The module for one of the special tables, and its `Special.trials`. */
export function comparePasses(shape: Shape, table: Uint32Array, special: number, rows: number) {
  const passes = new Map<number, Code>();
  let trials = 0;
  for (let at = 0; at < C.SPECIAL_ROUNDS * C.SPECIAL_NIBBLES; at++) {
    const trial = trialOf(shape, table, Math.floor(at / C.SPECIAL_NIBBLES), at % C.SPECIAL_NIBBLES);
    if (!trial) continue;
    const slot = Slot.compare + special * C.SPECIAL_ROUNDS * C.SPECIAL_NIBBLES + at;
    passes.set(slot, comparePass(new PassWriter(rows), trial, Math.floor(at / C.SPECIAL_NIBBLES)));
    trials |= 1 << at;
  }
  return { module: assemble(passes), trials };
}

/** Undefined if there is nothing to draw, or a probability varies by node. */
function trialOf({ transitions }: Shape, table: Uint32Array, round: number, nibble: number): Trial | undefined {
  const withChance = (chance: L.Chance) =>
    transitions.flatMap((own, index) => (own.round === round && own.chance === chance ? [index] : []));
  const [counted] = withChance(L.Chance.byCount).map((index) => {
    const digits = table[index * L.Entry.WORDS + L.Entry.data] + nibble * L.DIGITS;
    const truthAt = (digit: number) =>
      [0, 1, 2, 3].reduce((truth, byte) => truth | (((table[digits + digit] >> (8 * byte + 4)) & 15) << (4 * byte)), 0);
    return { index, source: transitions[index].source, nibble, truthAt };
  });
  if (nibble > 0) return counted && { counted, terms: [] };
  const terms = withChance(L.Chance.common).map((index) => ({
    index,
    bitAt: (digit: number) => (table[index * L.Entry.WORDS + L.Entry.probability] >> (31 - digit)) & 1,
  }));
  return withChance(L.Chance.perNode).length === 0 && (counted || terms.length > 0) ? { counted, terms } : undefined;
}

function comparePass(pass: PassWriter, trial: Trial, round: number): Code {
  const [firstDigit, endDigit, end] = [Pass.firstDigit, Pass.endDigit, Pass.end].map((field) => pass.field(field));
  const { source = 0, nibble = 0 } = trial.counted ?? {};
  const counts = pass.word(i32.add(pass.field(Pass.counts), times(pass.field(Pass.countStride), source)));
  const kept = pass.word(i32.of(0));
  const block = (first: number, last: number) => () =>
    pass.loop(end, 4, (at) => {
      const item = pass.readWord(Row.listedItems, at);
      const planeOf = (plane: number) => v128.load(i32.add(counts, item), (4 * nibble + plane) * ROW_BYTES);
      const { succeeded, undecided } = compareDigits(pass, trial, item, times(at, 4), planeOf, first, last);
      pass.write(Row.succeeded + round, item, v128.or(pass.read(Row.succeeded + round, item), succeeded));
      pass.write(Row.undecided, item, undecided);
      pass.keepIfAny(kept, item, undecided);
    });
  for (let digits = C.FEWEST_FIRST_DIGITS; digits <= C.MOST_FIRST_DIGITS; digits += 2) {
    pass.if(i32.and(i32.equal(firstDigit, i32.of(0)), i32.equal(endDigit, i32.of(digits))), block(0, digits));
    pass.if(i32.equal(firstDigit, i32.of(digits)), block(digits, digits + C.BLOCK_DIGITS));
  }
  return pass.finish(kept);
}

/**
 * `latest` holds each lane's digit of probability, up to the one at which the lane is decided. There the random digit
 * differs, so the lane has succeeded if that digit is 1. It takes only the change from one digit to the next.
 */
function compareDigits(
  pass: PassWriter,
  { counted, terms: [firstTerm, ...otherTerms] }: Trial,
  item: Code,
  place: Code,
  planeOf: (plane: number) => Code,
  first: number,
  end: number,
) {
  let undecided = pass.read(Row.undecided, item);
  // A count of 0 has no trial, so that value stands for the first term.
  const isCounted = counted && firstTerm && pass.read(Row.flows + counted.index, item);
  const inputs = counted ? [0, 1, 2, 3].map(planeOf) : [];
  const circuit = new Circuit(
    undecided,
    inputs.map((plane) => pass.vector(isCounted ? v128.and(plane, isCounted) : plane)),
    (value) => pass.vector(value),
  );
  const truthAt = (digit: number) => {
    const bit = digit < first ? 0 : (firstTerm?.bitAt(digit) ?? 0);
    if (!counted) return bit * 0xffff;
    return digit < first ? 0 : counted.truthAt(digit) | bit;
  };
  const others = otherTerms.map(({ index, bitAt }) => ({
    lanes: pass.read(Row.flows + index, item),
    differsAt: (digit: number) => (digit < first ? 0 : bitAt(digit) ^ firstTerm.bitAt(digit)),
  }));
  let latest: Code | undefined;
  for (let digit = first; digit < end; digit++) {
    const truth = truthAt(digit) ^ truthAt(digit - 1);
    const changes = [
      ...(truth === 0 ? [] : [circuit.build(truth)]),
      ...others.flatMap(({ lanes, differsAt }) => (differsAt(digit) === differsAt(digit - 1) ? [] : [lanes])),
    ];
    if (changes.length > 0) {
      const change = v128.and(
        undecided,
        changes.reduce((a, b) => v128.xor(a, b)),
      );
      latest = pass.vector(latest ? v128.xor(latest, change) : change);
    }
    const random = pass.read(Row.random + digit - first, place);
    undecided = pass.vector(v128.andNot(undecided, latest ? v128.xor(latest, random) : random));
    if (latest && others.length === 0) circuit.add(truthAt(digit), latest);
    // V8 would make all the loads first, and run out of registers. A store keeps them in order.
    if (digit % 2 === 1 && digit + 1 < end) pass.write(Row.undecided, item, undecided);
  }
  return { undecided, succeeded: latest ? v128.andNot(latest, undecided) : v128.zero };
}

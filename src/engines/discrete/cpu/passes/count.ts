// Counts the sources among a node's neighbours, with a tree of carry-save adders for each degree up to `LIGHT_DEGREE`.
import { type Code, i32, v128 } from '../../../../runtime/wasm/assembler.ts';
import { LIGHT_DEGREE } from '../../layout.ts';
import { COUNT_ROWS, Pass, ROW_BYTES, Row } from '../layout.ts';
import { PassWriter } from './pass.ts';

const PLANES = 4;

/** It takes all the vectors of a node together, since they share its neighbours' cache lines. */
export function countPass(rows: number): Code {
  const pass = new PassWriter(rows);
  const [sources, stride, planeBytes, counts] = [Pass.sources, Pass.sourceStride, Pass.planeBytes, Pass.counts].map(
    (field) => pass.field(field),
  );
  pass.loop(pass.field(Pass.end), 4, (at) => {
    const start = pass.readWord(Row.neighbourStarts, at);
    const out = pass.word(i32.add(counts, pass.readWord(Row.countedItems, at)));
    const bytes = i32.subtract(pass.readWord(Row.neighbourEnds, at), start);
    pass.switch(i32.shiftRight(bytes, i32.of(2)), LIGHT_DEGREE + 1, (degree) => {
      const offsets = Array.from({ length: degree }, (_, arc) =>
        pass.word(i32.multiply(i32.load(start, 4 * arc), stride)),
      );
      pass.loop(planeBytes, 16, (vector) => {
        const first = pass.word(i32.add(sources, vector));
        let column = offsets.map((offset) => v128.load(i32.add(first, offset)));
        for (let plane = 0; plane < PLANES; plane++) {
          const { sum, carries } = addUp(pass, column);
          pass.do(v128.store(out, plane * ROW_BYTES, sum));
          column = carries;
        }
        pass.increase(out, COUNT_ROWS * ROW_BYTES);
      });
    });
  });
  return pass.finish();
}

/** Adds bits of one weight, and gives the carries, which have twice that. */
function addUp(pass: PassWriter, [first = v128.zero, ...others]: readonly Code[]) {
  const carries: Code[] = [];
  let sum = pass.vector(first);
  for (let at = 0; at < others.length; at += 2) {
    const [a, b] = others.slice(at, at + 2).map((bits) => pass.vector(bits));
    const [both, either] = [v128.and(sum, a), pass.vector(v128.xor(sum, a))];
    carries.push(pass.vector(b ? v128.or(both, v128.and(either, b)) : both));
    sum = b ? pass.vector(v128.xor(either, b)) : either;
  }
  return { sum, carries };
}

// Writes small Wasm modules at run time, for kernels that are specialised on a model. Such a module works in the memory
// of a thread's own module, and puts its functions in that module's table. Each takes no argument and returns a word.

/** Instructions in the binary format, nested in any way. */
export type Code = readonly (number | Code)[];

enum Type {
  none = 0x40,
  function = 0x60,
  functionReference = 0x70,
  vector = 0x7b,
  word = 0x7f,
}

enum Section {
  types = 1,
  imports,
  functions,
  elements = 9,
  code,
}

enum Op {
  block = 2,
  loop,
  if,
  end = 0x0b,
  branch,
  branchIf,
  branchTable,
  getLocal = 0x20,
  setLocal,
  simd = 0xfd,
}

const HEADER = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];

/** LEB128. The signed form ends once what is left is only the sign. */
function number(value: number, isSigned = false): number[] {
  const [low, rest] = [value & 0x7f, isSigned ? value >> 7 : value >>> 7];
  const isLast = isSigned ? rest === -(low >> 6) : rest === 0;
  return isLast ? [low] : [low | 0x80, ...number(rest, isSigned)];
}

const operation =
  (...opcode: number[]) =>
  (...operands: Code[]): Code => [operands, opcode];
const load =
  (...opcode: number[]) =>
  (address: Code, offset = 0): Code => [address, opcode, 0, number(offset)];
const store =
  (...opcode: number[]) =>
  (address: Code, offset: number, value: Code): Code => [address, value, opcode, 0, number(offset)];

export const i32 = {
  of: (value: number): Code => [0x41, number(value, true)],
  load: load(0x28),
  store: store(0x36),
  equal: operation(0x46),
  unequal: operation(0x47),
  less: operation(0x49),
  add: operation(0x6a),
  subtract: operation(0x6b),
  multiply: operation(0x6c),
  and: operation(0x71),
  or: operation(0x72),
  shiftRight: operation(0x76),
};

export const v128 = {
  zero: [Op.simd, 0x0c, Array(16).fill(0)] as Code,
  load: load(Op.simd, 0),
  store: store(Op.simd, 0x0b),
  /** A word in all four lanes. */
  splat: operation(Op.simd, 0x11),
  and: operation(Op.simd, 0x4e),
  /** The first, without the bits of the second. */
  andNot: operation(Op.simd, 0x4f),
  or: operation(Op.simd, 0x50),
  xor: operation(Op.simd, 0x51),
  /** 1 if any bit is set, else 0. */
  any: operation(Op.simd, 0x53),
};

/** The body of a function, to which each method appends. A variable is the code that reads it. */
export class FunctionWriter {
  private readonly locals: Type[] = [];
  private readonly statements: Code[] = [];

  word(value: Code): Code {
    return this.declare(Type.word, value);
  }

  vector(value: Code): Code {
    return this.declare(Type.vector, value);
  }

  set([, index]: Code, value: Code): void {
    this.do([value, Op.setLocal, index]);
  }

  increase(variable: Code, amount: Code | number): void {
    this.set(variable, i32.add(variable, typeof amount === 'number' ? i32.of(amount) : amount));
  }

  do(statement: Code): void {
    this.statements.push(statement);
  }

  if(condition: Code, body: () => void): void {
    this.do([condition, Op.if, Type.none]);
    body();
    this.do([Op.end]);
  }

  /** Goes from 0 to before `end`, which must be more than 0. */
  loop(end: Code, step: number, body: (at: Code) => void): void {
    const at = this.word(i32.of(0));
    this.do([Op.loop, Type.none]);
    body(at);
    this.increase(at, step);
    this.do([i32.less(at, end), Op.branchIf, 0, Op.end]);
  }

  /** Has a branch for each value below `count`, and does nothing for the others. */
  switch(value: Code, count: number, branch: (value: number) => void): void {
    const depths = Array.from({ length: count + 1 }, (_, depth) => number(depth));
    this.do([depths.map(() => [Op.block, Type.none]), value, Op.branchTable, number(count), depths, Op.end]);
    for (let own = 0; own < count; own++) {
      branch(own);
      this.do([Op.branch, depths[count - own - 1], Op.end]);
    }
  }

  finish(returned = i32.of(0)): Code {
    return sized([list(this.locals.map((type) => [1, type])), this.statements, returned, Op.end]);
  }

  private declare(type: Type, value: Code): Code {
    const variable = [Op.getLocal, number(this.locals.push(type) - 1)];
    this.set(variable, value);
    return variable;
  }
}

/** @param functions What `FunctionWriter.finish` gave, by their slots in the table. */
export function assemble(functions: ReadonlyMap<number, Code>): Uint8Array {
  const name = (text: string) => list([...text].map((letter) => [letter.charCodeAt(0)]));
  const section = (id: Section, entries: Code[]) => [id, sized(list(entries))];
  const slots = [...functions.keys()];
  return Uint8Array.from(
    flatten([
      HEADER,
      section(Section.types, [[Type.function, 0, 1, Type.word]]),
      section(Section.imports, [
        [name('thread'), name('table'), 1, Type.functionReference, 0, 0],
        [name('thread'), name('memory'), 2, 0, 0],
      ]),
      section(Section.functions, Array(slots.length).fill([0])),
      section(
        Section.elements,
        slots.map((slot, index) => [0, i32.of(slot), Op.end, 1, number(index)]),
      ),
      section(Section.code, [...functions.values()]),
    ]),
  );
}

function list(entries: readonly Code[]): Code {
  return [number(entries.length), entries];
}

function sized(code: Code): Code {
  const bytes = flatten(code);
  return [number(bytes.length), bytes];
}

function flatten(code: Code, bytes: number[] = []): number[] {
  for (const part of code) {
    if (typeof part === 'number') bytes.push(part);
    else flatten(part, bytes);
  }
  return bytes;
}

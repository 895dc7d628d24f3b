// Logic synthesis for functions of four bits. A function is its truth table: bit v is its value for the input v.
import { type Code, v128 } from '../../../../runtime/wasm/assembler.ts';

export const ALWAYS = 0xffff;
/** The truth table of each input. */
export const INPUTS = [0xaaaa, 0xcccc, 0xf0f0, 0xff00];
/** Beside the inputs, so many of the latest signals are used again. More would not stay in registers. */
const REUSED = 6;

const GATES = [
  { truth: (a: number, b: number) => a ^ b, code: v128.xor },
  { truth: (a: number, b: number) => a & b, code: v128.and },
  { truth: (a: number, b: number) => a | b, code: v128.or },
  { truth: (a: number, b: number) => a & ~b, code: v128.andNot },
  { truth: (a: number, b: number) => b & ~a, code: (a: Code, b: Code) => v128.andNot(b, a) },
];

/** How to get a function: by a gate of two others, or with a cost of 0, as it is. */
interface Recipe {
  readonly cost: number;
  readonly gate?: (typeof GATES)[number];
  readonly operands: readonly number[];
}

/** Builds one function after another from few gates, greedily. */
export class Circuit {
  private readonly signals: Map<number, Code>;
  private readonly recent: number[] = [];

  /** @param keep Puts a value in a variable. */
  constructor(
    always: Code,
    inputs: readonly Code[],
    private readonly keep: (value: Code) => Code,
  ) {
    this.signals = new Map([
      [0, v128.zero],
      [ALWAYS, always],
      ...inputs.map((code, at) => [INPUTS[at], code] as const),
    ]);
  }

  /** Offers a signal that is at hand anyway. */
  add(truth: number, code: Code): void {
    if (this.signals.has(truth)) return;
    this.signals.set(truth, code);
    this.recent.push(truth);
  }

  build(truth: number): Code {
    const known = this.signals.get(truth);
    if (known) return known;
    const recipes = this.search(truth);
    const make = (own: number): Code => {
      const { gate, operands } = recipes.get(own) as Recipe;
      if (gate && !this.signals.has(own)) this.add(own, this.keep(gate.code(make(operands[0]), make(operands[1]))));
      return this.signals.get(own) as Code;
    };
    if (recipes.has(truth)) return make(truth);
    // Davio's expansion, on the highest input that matters.
    const input = INPUTS.findLastIndex((_, at) => cofactor(truth, at, 0) !== cofactor(truth, at, 1));
    const [low, high] = [cofactor(truth, input, 0), cofactor(truth, input, 1)];
    this.add(truth, this.keep(v128.xor(this.build(low), v128.and(this.build(INPUTS[input]), this.build(low ^ high)))));
    return this.build(truth);
  }

  /** Lists all that takes up to two gates, and then seeks two of those whose exclusive or is the function. */
  private search(truth: number): Map<number, Recipe> {
    const atHand = [ALWAYS, ...INPUTS, ...this.recent.slice(-REUSED)];
    const recipes = new Map<number, Recipe>(atHand.map((own) => [own, { cost: 0, operands: [] }]));
    for (let cost = 1; cost <= 2 && !recipes.has(truth); cost++) {
      for (const a of [...recipes.keys()]) {
        for (const b of atHand) {
          for (const gate of GATES) {
            const made = gate.truth(a, b);
            if (!recipes.has(made)) recipes.set(made, { cost, gate, operands: [a, b] });
          }
        }
      }
    }
    let best = recipes.get(truth);
    for (const [a, own] of recipes) {
      const cost = 1 + own.cost + (recipes.get(a ^ truth)?.cost ?? Infinity);
      if (cost < (best?.cost ?? Infinity)) best = { cost, gate: GATES[0], operands: [a, a ^ truth] };
    }
    return best ? recipes.set(truth, best) : recipes;
  }
}

/** The function with one input held at a value. */
function cofactor(truth: number, input: number, value: 0 | 1): number {
  const shift = 1 << input;
  const half = value ? (truth & INPUTS[input]) >> shift : truth & ~INPUTS[input];
  return half | (half << shift);
}

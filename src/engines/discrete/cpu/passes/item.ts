import { type Code, i32, v128 } from '../../../../runtime/wasm/assembler.ts';
import type { Shape } from '../../program.ts';
import { Pass, Row } from '../layout.ts';
import { type PassWriter, select, times, union } from './pass.ts';

/** Writes a loop over the nodes of a chunk, in one vector. */
export function eachItem(pass: PassWriter, shape: Shape, body: (item: Item) => void): void {
  const [sources, sourceStride, privatePlanes, privateStride, planeBytes] = [
    ...[Pass.sources, Pass.sourceStride, Pass.privatePlanes, Pass.privateStride, Pass.planeBytes],
  ].map((field) => pass.field(field));
  pass.loop(pass.field(Pass.end), 4, (at) => {
    const node = pass.readWord(Row.nodes, at);
    const addressOf = (plane: number) => {
      const [first, stride, index] =
        plane < shape.sourcePlanes
          ? [sources, sourceStride, plane]
          : [privatePlanes, privateStride, plane - shape.sourcePlanes];
      return i32.add(i32.multiply(node, stride), i32.add(first, times(planeBytes, index)));
    };
    body(new Item(pass, shape, at, node, addressOf));
  });
}

/** One node in one vector, before the step. Each value is read or worked out where it is first needed. */
export class Item {
  /** In a row of vectors. */
  readonly offset: Code;
  private readonly known = new Map<string, Code>();

  /** @param at Its offset in a row of words. */
  constructor(
    private readonly pass: PassWriter,
    private readonly shape: Shape,
    readonly at: Code,
    readonly node: Code,
    readonly addressOf: (plane: number) => Code,
  ) {
    this.offset = pass.word(times(at, 4));
  }

  plane(plane: number): Code {
    return this.once(`plane ${plane}`, () => v128.load(this.addressOf(plane)));
  }

  /** The lanes whose timer is not zero. */
  get running(): Code {
    const { statePlanes, timerPlanes } = this.shape;
    return this.once('running', () =>
      union(Array.from({ length: timerPlanes }, (_, at) => this.plane(statePlanes + at))),
    );
  }

  /** Those of `lanes` that a transition applies to, and that have taken none in an earlier round. */
  candidates(index: number, lanes: Code): Code {
    const { transitions, timerPlanes } = this.shape;
    const { from, round, onExpiry } = transitions[index];
    const changed = transitions.flatMap((own) =>
      own.from === from && own.round < round ? [this.succeeded(own.round)] : [],
    );
    return this.inState(from, lanes, onExpiry && timerPlanes > 0 ? [...changed, this.running] : changed);
  }

  /** The lanes that take a transition. No other in its round leaves the same state. */
  flow(index: number): Code {
    const { from, round } = this.shape.transitions[index];
    return this.once(`flow ${index}`, () => this.inState(from, this.succeeded(round), []));
  }

  private inState(state: number, lanes: Code, unwanted: readonly Code[]): Code {
    const withBit = (bit: number) =>
      tellingPlanes(this.shape, state)
        .filter((plane) => ((this.shape.states[state].code >> plane) & 1) === bit)
        .map((plane) => this.plane(plane));
    return select([...withBit(1), lanes], [...withBit(0), ...unwanted]);
  }

  private succeeded(round: number): Code {
    return this.once(`round ${round}`, () => this.pass.read(Row.succeeded + round, this.offset));
  }

  private once(name: string, make: () => Code): Code {
    const value = this.known.get(name) ?? this.pass.vector(make());
    this.known.set(name, value);
    return value;
  }
}

/** State planes that are enough to tell a state from all the others. */
function tellingPlanes({ states, statePlanes }: Shape, state: number): number[] {
  let mask = 2 ** statePlanes - 1;
  for (let plane = statePlanes - 1; plane >= 0; plane--) {
    const fewer = mask & ~(1 << plane);
    if (states.every(({ code }, other) => other === state || (code ^ states[state].code) & fewer)) mask = fewer;
  }
  return [...Array(statePlanes).keys()].filter((plane) => (mask >> plane) & 1);
}

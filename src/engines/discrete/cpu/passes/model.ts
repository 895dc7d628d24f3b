// The passes of a step that depend on the model's shape, as in shaders/discrete/decide.wgsl. The kernel calls them for
// each vector of a chunk: see assembly/discrete/decide.ts.
import { assemble, type Code, i32, v128 } from '../../../../runtime/wasm/assembler.ts';
import * as L from '../../layout.ts';
import { type Program, planeCount, type Shape } from '../../program.ts';
import { Pass, ROW_BYTES, Row, Slot, Wake } from '../layout.ts';
import { countPass } from './count.ts';
import { eachItem, type Item } from './item.ts';
import { PassWriter, times, union } from './pass.ts';

/** Whether the kernel narrows a transition's candidates down before its trial. */
const isNarrowed = (method: L.Method) => method !== L.Method.none && method !== L.Method.count;

/** @param rows The address of the first `Row`. */
export function modelPasses(program: Program, rows: number): Uint8Array {
  const { shape } = program;
  const passes = new Map([[Slot.count, countPass(rows)]]);
  for (const [index, { method }] of shape.transitions.entries())
    if (isNarrowed(method)) passes.set(Slot.offer + index, offerPass(new PassWriter(rows), shape, index));
  for (const isSparse of [false, true]) {
    passes.set(Slot.apply + Number(isSparse), applyPass(new PassWriter(rows), program, isSparse));
    for (let round = 0; round < shape.roundCount; round++)
      passes.set(Slot.enter + 2 * round + Number(isSparse), enterPass(new PassWriter(rows), program, round, isSparse));
  }
  return assemble(passes);
}

/** Writes a transition's candidates to its row. */
function offerPass(pass: PassWriter, shape: Shape, index: number): Code {
  const lanes = pass.lanesField(Pass.lanes);
  eachItem(pass, shape, (item) => pass.write(Row.flows + index, item.offset, item.candidates(index, lanes)));
  return pass.finish();
}

/** Finds the lanes that have a trial in a round, and lists their items. It returns the end of that list. */
function enterPass(pass: PassWriter, { shape, pushedTransition }: Program, round: number, isSparse: boolean): Code {
  const earlierLanes = pass.lanesField(Pass.earlierLanes);
  const trials = shape.transitions.flatMap((own, index) => (own.round === round ? [trialOf(pass, shape, index)] : []));
  const listEnd = pass.word(i32.of(0));
  eachItem(pass, shape, (item) => {
    const tried = trials.map(({ index, lanesOf }) => ({ index, lanes: pass.vector(lanesOf(item)) }));
    const lanesWhere = (keeps: (index: number) => boolean) =>
      tried.flatMap(({ index, lanes }) => (keeps(index) ? [lanes] : []));
    const isCertain = (index: number) => shape.transitions[index].chance === L.Chance.certain;
    const earlier = v128.and(pass.read(Row.succeeded + round, item.offset), earlierLanes);
    pass.write(Row.succeeded + round, item.offset, union([earlier, ...lanesWhere(isCertain)]));
    if (isSparse) {
      const mayChange = pass.read(Row.mayChange, item.offset);
      pass.write(Row.mayChange, item.offset, union([mayChange, ...lanesWhere((index) => index !== pushedTransition)]));
    }
    if (tried.every(({ index }) => isCertain(index))) return;
    const undecided = pass.vector(union(lanesWhere((index) => !isCertain(index))));
    pass.write(Row.undecided, item.offset, undecided);
    pass.writeWord(Row.listedNodes, listEnd, item.node);
    pass.keepIfAny(listEnd, item.offset, undecided);
  });
  return pass.finish(listEnd);
}

/** Reads what is common to all items. `lanesOf` then fills the transition's row, and gives the lanes with a chance. */
function trialOf(pass: PassWriter, shape: Shape, index: number): { index: number; lanesOf(item: Item): Code } {
  const { method, chance, source } = shape.transitions[index];
  const [table, entry] = [pass.field(Pass.table), 4 * L.Entry.WORDS * index];
  const ifPositive = (address: Code, offset = 0) => {
    const isPositive = i32.unequal(i32.or(i32.load(address, offset), i32.load(address, offset + 4)), i32.of(0));
    return v128.splat(i32.subtract(i32.of(0), isPositive));
  };
  const regime = pass.lanesField(Pass.lanes);
  const isCommon = chance === L.Chance.common || chance === L.Chance.byCount;
  const lanes = isCommon ? pass.vector(v128.and(regime, ifPositive(table, entry + 4 * L.Entry.probability))) : regime;
  const data = pass.word(i32.add(table, times(i32.load(table, entry + 4 * L.Entry.data), 4)));
  const counts = pass.word(i32.add(pass.field(Pass.counts), times(pass.field(Pass.countStride), source)));
  const lanesOf = (item: Item) => {
    const row = Row.flows + index;
    const candidates = pass.vector(
      isNarrowed(method) ? v128.and(pass.read(row, item.offset), lanes) : item.candidates(index, lanes),
    );
    if (chance === L.Chance.certain) return candidates;
    if (chance === L.Chance.perNode) {
      const probability = pass.word(i32.add(data, times(item.node, 4 * L.PROBABILITY_WORDS)));
      pass.set(candidates, v128.and(candidates, ifPositive(probability)));
    }
    pass.write(row, item.offset, candidates);
    if (chance !== L.Chance.byCount) return candidates;
    const nibble = [0, 1, 2, 3].map((plane) => v128.load(i32.add(counts, item.offset), plane * ROW_BYTES));
    return v128.and(candidates, union(nibble));
  };
  return { index, lanesOf };
}

/** Writes the flows to their rows, and the new state to its planes. Timers that start are left at zero. */
function applyPass(pass: PassWriter, { shape, pushedTransition }: Program, isSparse: boolean): Code {
  const { transitions, sourcePlanes } = shape;
  const nextOffset = pass.field(Pass.nextOffset);
  eachItem(pass, shape, (item) => {
    const flows = transitions.map((_, index) => item.flow(index));
    for (const [index, flow] of flows.entries()) pass.write(Row.flows + index, item.offset, flow);
    const planes = [...nextStates(pass, shape, item), ...nextTimers(pass, shape, item)];
    if (shape.everPlanes > 0) {
      const [ever, infected] = [
        item.plane(planeCount(shape) - 1),
        union(flows.filter((_, at) => transitions[at].infects)),
      ];
      pass.write(Row.flows + flows.length, item.offset, v128.andNot(infected, ever));
      planes.push(v128.or(ever, infected));
    }
    for (const [plane, lanes] of planes.entries()) {
      const address = item.addressOf(plane);
      pass.do(v128.store(plane < sourcePlanes ? i32.add(address, nextOffset) : address, 0, lanes));
    }
    if (!isSparse) return;
    // A node stays active if it could change or did. So one that is inactive has the same sources in both buffers.
    const mayChange = union([pass.read(Row.mayChange, item.offset), item.running, ...flows]);
    pass.write(Row.mayChange, item.offset, v128.zero);
    const wakes = [pass.readWord(Row.wakes, item.at), times(v128.any(mayChange), Wake.itself)];
    // With pushes, each step finds the neighbours itself.
    const newSources = planes.slice(0, sourcePlanes).map((lanes, plane) => v128.andNot(lanes, item.plane(plane)));
    if (pushedTransition < 0) wakes.push(times(v128.any(union(newSources)), Wake.neighbours));
    pass.writeWord(
      Row.wakes,
      item.at,
      wakes.reduce((a, b) => i32.or(a, b)),
    );
  });
  return pass.finish();
}

function nextStates(pass: PassWriter, { transitions, states, statePlanes }: Shape, item: Item): Code[] {
  return Array.from({ length: statePlanes }, (_, plane) => {
    const flips = transitions.flatMap(({ from, to }, index) =>
      ((states[from].code ^ states[to].code) >> plane) & 1 ? [item.flow(index)] : [],
    );
    return pass.vector(flips.reduce((lanes, flow) => v128.xor(lanes, flow), item.plane(plane)));
  });
}

/** Counts down with a ripple borrow. A stay that is cut short loses its timer. */
function nextTimers(pass: PassWriter, { transitions, states, statePlanes, timerPlanes }: Shape, item: Item): Code[] {
  const cutShort = transitions.flatMap(({ from, onExpiry }, index) =>
    !onExpiry && states[from].timer !== L.Timer.none ? [item.flow(index)] : [],
  );
  let borrow = item.running;
  return Array.from({ length: timerPlanes }, (_, at) => {
    const bits = item.plane(statePlanes + at);
    const less = v128.xor(bits, borrow);
    borrow = pass.vector(v128.andNot(borrow, bits));
    return pass.vector(cutShort.length > 0 ? v128.andNot(less, union(cutShort)) : less);
  });
}

// The exact law of a discrete-time job on a few nodes: every joint configuration, with its probability, step by step.
import { StepLaw } from './step-law.js';

/**
 * A start is a list of `{ probability, states }`, with a state for each node.
 * This one is certain: `fixedStart([1, 0, 0])`.
 */
export function fixedStart(states) {
  return [{ probability: 1, states }];
}

/** Moves `count` of the nodes that `start` has in state `from`, chosen uniformly, to state `to`. */
export function drawNodes(start, count, to, from = 0) {
  if (count === 0) return start;
  const merged = new Map();
  for (const { probability, states } of start) {
    const candidates = [...states.keys()].filter((node) => states[node] === from);
    for (const node of candidates) {
      const next = states.with(node, to);
      const before = merged.get(String(next))?.probability ?? 0;
      merged.set(String(next), { states: next, probability: before + probability / candidates.length });
    }
  }
  return drawNodes([...merged.values()], count - 1, to, from);
}

/**
 * Solves `{ dynamics, start, until, every?, interventions?, groups? }`, whose fields are those of an engine's job.
 * Each figure is a `{ mean, variance }` over runs, in nodes or steps. Those marked * also have a `distribution`.
 *
 * - `counts[record][state]`*, `cases[record]`*, `incidence[record]`
 * - `finalSize`*, `peak`*, `peakTime`, `extinct` (1 or 0), `extinctionTime` (0 where cases remain)
 * - `nodes[node]`: `infected` (1 or 0), `infections`, `firstInfectionTime` (0 if never)
 * - `groups.counts[record][state][group]`, `groups.incidence[record][group]`
 */
export function solve(network, { dynamics, start, until, every = 1, interventions = [], groups }) {
  const { nodeCount } = network;
  const chain = new Chain(network, dynamics, interventions);
  const groupOf = groups?.ofNode ?? new Uint32Array(nodeCount);
  const groupCount = groups?.count ?? 0;
  // Figures that depend on the path ride along with each configuration, as their first two moments.
  const [PEAK_TIME, EXTINCTION_TIME, INCIDENCE, INFECTIONS] = [0, 1, 2, 3];
  const FIRST_TIME = INFECTIONS + nodeCount;
  const GROUP_INCIDENCE = FIRST_TIME + nodeCount;
  const registers = GROUP_INCIDENCE + groupCount;
  const added = new Float64Array(registers);
  const kept = new Float64Array(registers).fill(1);

  const flow = (layer, from, { config, infected, probability }, time) => {
    const ever = from.ever | infected;
    const peak = Math.max(from.peak, config.cases);
    const on = switches(interventions, from.on, config.cases, time);
    const key = ((config.id * 2 ** nodeCount + ever) * (nodeCount + 1) + peak) * 2 ** interventions.length + on;
    if (!layer.has(key)) layer.set(key, { config, ever, peak, on, mass: 0, moments: new Float64Array(2 * registers) });
    const to = layer.get(key);
    added.fill(0);
    kept[PEAK_TIME] = peak > from.peak ? 0 : 1;
    if (peak > from.peak) added[PEAK_TIME] = time;
    kept[EXTINCTION_TIME] = config.cases > 0 ? 0 : 1;
    if (config.cases === 0 && from.config?.cases > 0) added[EXTINCTION_TIME] = time;
    for (let node = 0; node < nodeCount; node++) {
      if (!((infected >> node) & 1)) continue;
      added[INFECTIONS + node] = 1;
      if (!((from.ever >> node) & 1)) added[FIRST_TIME + node] = time;
      if (time > 0) added[INCIDENCE]++;
      if (time > 0 && groups) added[GROUP_INCIDENCE + groupOf[node]]++;
    }
    to.mass += probability * from.mass;
    for (let i = 0; i < registers; i++) {
      const first = kept[i] * from.moments[2 * i];
      const second = kept[i] * from.moments[2 * i + 1];
      to.moments[2 * i] += probability * (first + added[i] * from.mass);
      to.moments[2 * i + 1] += probability * (second + 2 * added[i] * first + added[i] ** 2 * from.mass);
    }
  };

  let paths;
  const law = (value) => {
    const distribution = Array(nodeCount + 1).fill(0);
    for (const path of paths) distribution[value(path)] += path.mass;
    const moment = (power) => distribution.reduce((total, mass, x) => total + mass * x ** power, 0);
    return { ...figure(moment(1), moment(2)), distribution };
  };
  const carried = (register) => {
    const moment = (at) => paths.reduce((total, { moments }) => total + moments[at], 0);
    return figure(moment(2 * register), moment(2 * register + 1));
  };
  const takeIncidence = (register) => {
    const incidence = carried(register);
    for (const { moments } of paths) moments.fill(0, 2 * register, 2 * register + 2);
    return incidence;
  };
  const eachGroup = (value) => Array.from({ length: groupCount }, (_, group) => value(group));
  const inGroup = (state, group) => (path) =>
    path.config.states.filter((own, node) => own === state && groupOf[node] === group).length;

  const exact = { nodeCount, counts: [], cases: [], incidence: [], groups: { counts: [], incidence: [] } };
  const origin = { ever: 0, peak: 0, on: 0, mass: 1, moments: new Float64Array(2 * registers) };
  for (let time = 0; time <= until; time++) {
    const layer = new Map();
    if (time === 0) for (const entry of start) flow(layer, origin, chain.entry(entry), 0);
    else for (const path of paths) for (const step of chain.steps(path.config, path.on)) flow(layer, path, step, time);
    paths = [...layer.values()];
    if (time % every !== 0) continue;
    exact.counts.push(dynamics.states.map((_, state) => law(({ config }) => config.counts[state])));
    exact.cases.push(law(({ config }) => config.cases));
    exact.incidence.push(takeIncidence(INCIDENCE));
    exact.groups.counts.push(dynamics.states.map((_, state) => eachGroup((group) => law(inGroup(state, group)))));
    exact.groups.incidence.push(eachGroup((group) => takeIncidence(GROUP_INCIDENCE + group)));
  }
  return {
    ...exact,
    finalSize: law(({ ever }) => ever.toString(2).replaceAll('0', '').length),
    peak: law(({ peak }) => peak),
    peakTime: carried(PEAK_TIME),
    extinct: law(({ config }) => Number(config.cases === 0)),
    extinctionTime: carried(EXTINCTION_TIME),
    nodes: Array.from({ length: nodeCount }, (_, node) => ({
      infected: law(({ ever }) => (ever >> node) & 1),
      infections: carried(INFECTIONS + node),
      firstInfectionTime: carried(FIRST_TIME + node),
    })),
  };
}

function figure(mean, meanSquare) {
  return { mean, variance: Math.max(0, meanSquare - mean ** 2) };
}

/** A bit for each intervention that is on for the step that starts at `time`. */
function switches(interventions, before, cases, time) {
  return interventions.reduce((on, { from, until, trigger }, index) => {
    const triggered = !trigger || cases >= ((before >> index) & 1 ? trigger.offBelow : trigger.onAt);
    return on | (Number(time >= from && time < until && triggered) << index);
  }, 0);
}

/** The configurations met so far, and the steps out of each. `infected` has a bit for each node that a step infects. */
class Chain {
  configs = new Map();

  constructor(network, dynamics, interventions) {
    this.law = new StepLaw(network, dynamics, interventions);
    this.states = dynamics.states;
    this.interventions = interventions;
  }

  entry({ probability, states }) {
    const config = this.config(states, Array(states.length).fill(0));
    return { config, infected: config.caseBits, probability };
  }

  steps(config, on) {
    if (config.steps[on]) return config.steps[on];
    const effects = this.interventions.filter((_, index) => (on >> index) & 1).map(({ effect }) => effect);
    let joint = [{ states: [], ages: [], probability: 1 }];
    for (const node of config.states.keys()) {
      const outcomes = this.law.outcomes(node, config.states, config.ages[node], effects);
      joint = joint.flatMap(({ states, ages, probability }) =>
        outcomes.map((own) => ({
          states: [...states, own.state],
          ages: [...ages, own.age],
          probability: probability * own.probability,
        })),
      );
    }
    config.steps[on] = joint.map(({ states, ages, probability }) => {
      const next = this.config(states, ages);
      return { config: next, infected: next.caseBits & ~config.caseBits, probability };
    });
    return config.steps[on];
  }

  config(states, ages) {
    const key = String.fromCharCode(...states, ...ages);
    if (!this.configs.has(key)) {
      const counts = this.states.map((_, state) => states.filter((own) => own === state).length);
      const cases = states.filter((state) => this.states[state].infected).length;
      const caseBits = states.reduce((bits, state, node) => bits | (Number(this.states[state].infected) << node), 0);
      this.configs.set(key, { id: this.configs.size, states, ages, counts, cases, caseBits, steps: [] });
    }
    return this.configs.get(key);
  }
}

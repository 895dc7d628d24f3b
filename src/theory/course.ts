import { findRoot } from '../base/roots.ts';
import {
  beyondPlainRules,
  type ContactTransition,
  contactTransitions,
  type Dynamics,
  isInfection,
  rateOrShare,
} from '../model/dynamics.ts';
import { RULES } from '../model/rules.ts';
import { dot } from '../network/measures/vectors.ts';
import { FOREVER, type Stay, stayOf } from './stay.ts';

/** Why a theory has nothing to say, as a clause that can follow a colon. */
export interface NotApplicable {
  readonly reason: string;
}

/** A mean time beyond this is a stay that never ends, short of infinity only by rounding. */
const ENDLESS = 1e13;

/** A contact transition's rate, or probability in a step, across one edge. The dose is the edge's weight under the rule. */
export function edgeHazard(
  time: Dynamics['time'],
  { rate, rule }: Pick<ContactTransition, 'rate' | 'rule'>,
  dose: number,
): number {
  if (time === 'continuous') return rate * dose;
  if (RULES[rule.kind].weights !== 'contacts' || dose === 1) return Math.min(1, rate * dose);
  return dose > 0 ? -Math.expm1(dose * Math.log1p(-rate)) : 0;
}

export const DEPENDENT_EDGES = 'it needs edges that transmit independently, which this rule of infection does not give';

export function hasIndependentEdges(dynamics: Dynamics): boolean {
  return contactTransitions(dynamics).every(({ rule }) => RULES[rule.kind].independentEdges);
}

export function courseOf(dynamics: Dynamics): InfectionCourse | NotApplicable {
  const beyond = beyondPlainRules(dynamics);
  if (beyond) return { reason: `the model has ${beyond}` };
  const contacts = contactTransitions(dynamics);
  const infections = contacts.filter((transition) => isInfection(dynamics, transition));
  const first = infections.find(({ from }) => from === dynamics.defaultState) ?? infections[0];
  if (!first) return { reason: 'the model has no infection by contact' };
  const exposures = contacts.filter(({ from }) => from === first.from);
  if (exposures.some(({ to }) => to !== first.to)) {
    return { reason: `contact moves a node from ${dynamics.states[first.from].name} to more than one state` };
  }
  if (dynamics.transitions.some((transition) => transition.kind === 'spontaneous' && transition.nodeRates)) {
    return { reason: 'nodes have rates of their own' };
  }
  return new InfectionCourse(dynamics, exposures);
}

/** The course of one infection, until the node is susceptible again, if ever, and the transmission that it causes. */
export class InfectionCourse {
  readonly susceptible: number;
  /** The state that infection leads to. */
  readonly entry: number;
  /** Whether a node can be infected more than once. */
  readonly reinfects: boolean;
  /** Whether a case can be susceptible again at once, with no spell of immunity. */
  readonly lacksImmunity: boolean;
  /** Whether a case can stay infectious for ever. */
  readonly endless: boolean;
  /** Whether contact with other cases or former cases can end a case's infectiousness. Its mean times leave that out. */
  readonly endsByContact: boolean;
  /** Whether a susceptible node can be infected with no contact. */
  readonly spontaneousInfection: boolean;
  /** Why the course of one infection and the degrees do not settle the outcome of an epidemic, if they do not. */
  readonly whyNoClosedForm?: string;
  private readonly stays: Stay[];
  private readonly meanTimes: Float64Array;

  constructor(
    readonly dynamics: Dynamics,
    private readonly infections: readonly ContactTransition[],
  ) {
    const { states, transitions, time } = dynamics;
    const susceptible = infections[0].from;
    this.susceptible = susceptible;
    this.entry = infections[0].to;
    this.stays = states.map(({ period }) => stayOf(time, period));
    this.meanTimes = this.times();
    const possible = transitions.filter((transition) => rateOrShare(transition) > 0);
    const afterInfection = possible.filter(({ from }) => this.meanTimes[from] > 0);
    const returns = afterInfection.filter(({ to }) => to === susceptible);
    this.reinfects =
      returns.length > 0 ||
      afterInfection.some((transition) => transition.kind === 'contact' && isInfection(dynamics, transition));
    this.lacksImmunity = returns.some(({ from }) => states[from].infected);
    this.endless = infections.some(({ by }) => by.some((state) => this.meanTimes[state] > ENDLESS));
    const isSource = (state: number) => infections.some(({ by }) => by.includes(state));
    this.endsByContact = afterInfection.some(
      (own) =>
        own.kind === 'contact' &&
        isSource(own.from) &&
        !isSource(own.to) &&
        own.by.some((by) => this.meanTimes[by] > 0),
    );
    const withoutContact = possible.filter(
      (transition) => transition.from === susceptible && transition.kind !== 'contact',
    );
    this.spontaneousInfection = withoutContact.some((transition) => isInfection(dynamics, transition));
    const name = states[susceptible].name;
    if (!hasIndependentEdges(dynamics)) this.whyNoClosedForm = DEPENDENT_EDGES;
    else if (withoutContact.length > 0) this.whyNoClosedForm = `nodes also leave ${name} with no contact`;
    else if (susceptible !== dynamics.defaultState) this.whyNoClosedForm = `nodes do not start in ${name}`;
    else if (possible.some(({ from, to }) => to === susceptible && this.meanTimes[from] === 0)) {
      this.whyNoClosedForm = `nodes that were never infected also enter ${name}`;
    } else if (possible.some((transition) => transition.kind === 'contact' && transition.from !== susceptible)) {
      this.whyNoClosedForm = `contact also moves nodes that are not in ${name}`;
    }
  }

  /** The sum of a figure for each state over the states that are cases. */
  cases(shares: Float64Array): number {
    return shares.reduce((total, share, state) => total + (this.dynamics.states[state].infected ? share : 0), 0);
  }

  /** The mean time spent in each state between an infection and being susceptible again; undefined if it never is. */
  get cycle(): Float64Array | undefined {
    return this.meanTimes.every((time) => time < ENDLESS) ? this.meanTimes : undefined;
  }

  /** For each state, the rate or the probability in a step at which a node there transmits across one edge. */
  hazards(dose = 1): Float64Array {
    const hazards = new Float64Array(this.stays.length);
    for (const { by, ...contact } of this.infections) {
      for (const state of by)
        hazards[state] = this.combined(hazards[state], edgeHazard(this.dynamics.time, contact, dose));
    }
    return hazards;
  }

  /** The mean number of infectious contacts that a case makes across one edge: β/γ in SIR and SIS. */
  contacts(dose = 1, from = this.entry): number {
    return dot(this.hazards(dose), from === this.entry ? this.meanTimes : this.times(undefined, from));
  }

  /** The probability that a case makes at least one: β/(β + γ) in continuous SIR. */
  transmissibility(dose = 1, from = this.entry): number {
    return this.transmits(this.hazards(dose), from);
  }

  /** The probability of an event that has these rates, or probabilities in a step, in each state. */
  transmits(hazards: Float64Array, from = this.entry): number {
    return Math.min(1, dot(hazards, this.times(hazards, from)));
  }

  /**
   * The exponential rate at which cases grow when each has this many susceptible neighbours: the root of the
   * Euler–Lotka equation. With `once`, an edge is spent after its first transmission. Undefined if they do not grow.
   */
  growthRate(neighbours: number, once: boolean): number | undefined {
    const hazards = this.hazards();
    const discrete = this.dynamics.time === 'discrete';
    const excess = (rate: number) => {
      const discount = discrete ? -Math.expm1(-rate) : rate;
      const competing = hazards.map((hazard) => this.combined(once ? hazard : 0, discount));
      return 1 - 1 / (neighbours * dot(hazards, this.times(competing)) * (discrete ? 1 - discount : 1));
    };
    if (!(excess(0) > 1e-12)) return undefined;
    const fastest = 2 * neighbours * Math.max(...hazards);
    return findRoot(excess, 0, discrete ? Math.log1p(fastest) : fastest);
  }

  private combined(first: number, second: number): number {
    return first + second - (this.dynamics.time === 'discrete' ? first * second : 0);
  }

  /** The mean time in each state, starting in `from`, until a competing event with these hazards happens. */
  private times(competing?: Float64Array, from = this.entry): Float64Array {
    const { transitions, time } = this.dynamics;
    const count = this.stays.length;
    const leaving = new Float64Array(count);
    for (const transition of transitions)
      if (transition.kind === 'spontaneous') leaving[transition.from] += transition.rate;
    const exits = leaving.map((rate, state) => this.combined(rate, competing?.[state] ?? 0));
    const lengths = exits.map((hazard, state) => this.stays[state](hazard));
    const flows = Array.from({ length: count }, () => new Float64Array(count));
    for (const transition of transitions) {
      if (transition.kind === 'contact' || transition.from === this.susceptible || transition.to === this.susceptible)
        continue;
      const survives = time === 'discrete' ? 1 - (competing?.[transition.from] ?? 0) : 1;
      flows[transition.to][transition.from] +=
        transition.kind === 'expiry'
          ? transition.share * Math.max(0, 1 - exits[transition.from] * lengths[transition.from])
          : transition.rate * survives * lengths[transition.from];
    }
    return visits(flows, from).map((times, state) => Math.min(FOREVER, times * lengths[state]));
  }
}

/** The mean number of visits to each state of a chain that moves with probabilities `flows[to][from]`. */
function visits(flows: Float64Array[], start: number): Float64Array {
  const arrivals = new Float64Array(flows.length);
  arrivals[start] = 1;
  // Gauss–Jordan elimination on v = arrivals + flows · v, in which nothing is subtracted but a state's own loop.
  for (const [state, row] of flows.entries()) {
    const repeats = 1 / Math.max(Number.EPSILON, 1 - row[state]);
    row[state] = 0;
    arrivals[state] *= repeats;
    for (let from = 0; from < row.length; from++) row[from] *= repeats;
    for (const [to, other] of flows.entries()) {
      const flow = other[state];
      if (flow === 0) continue;
      other[state] = 0;
      arrivals[to] += flow * arrivals[state];
      for (let from = 0; from < row.length; from++) other[from] += flow * row[from];
    }
  }
  return arrivals;
}

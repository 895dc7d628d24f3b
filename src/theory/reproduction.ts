import { InputError } from '../base/errors.ts';
import { findRoot } from '../base/roots.ts';
import { type Dynamics, sharedRule } from '../model/dynamics.ts';
import type { Network } from '../network/network.ts';
import { courseOf, type InfectionCourse } from './course.ts';
import { doseNetwork, onwardSum } from './doses.ts';

export interface ReproductionNumber {
  /** Null where the model has none, or it is infinite; `definition` then says why. */
  readonly value: number | null;
  readonly definition: string;
  /** The probability that a case transmits across an edge; absent where that differs from edge to edge. */
  readonly transmissibility?: number;
}

/** The dynamics of one model as beta varies. */
export type DynamicsAt = (beta: number) => Dynamics;

/** Small enough to be valid in any model, when only the model's form is of interest. */
export const SAMPLE_BETA = 1e-6;
/** The largest rate that a search for beta tries in continuous time. */
const HIGHEST_RATE = 1e12;

/** R0 on a network or, without one, in a well-mixed population. It takes one pass over the nodes, or the weights. */
export function reproductionNumber(dynamics: Dynamics, network?: Network): ReproductionNumber {
  const course = courseOf(dynamics);
  if ('reason' in course) return { value: null, definition: `Not defined: ${course.reason}.` };
  if (course.endless && course.endsByContact) {
    return {
      value: null,
      definition: 'Not defined: only contact with others ends a case, so none has a course of its own.',
    };
  }
  if (course.endless && (!network || course.lacksImmunity)) {
    return { value: null, definition: 'Infinite: a case can stay infectious for ever.' };
  }
  if (!network) {
    const definition = 'β × the mean infectious period: the cases that one case causes in a well-mixed population.';
    return { value: course.contacts(), definition };
  }
  const doses = doseNetwork(network, sharedRule(dynamics));
  const value = networkReproduction(course, doses);
  const plain = !doses.weights && !doses.directed;
  const edges =
    doses === network ? 'weighted or directed edges' : `edges, as the ${sharedRule(dynamics).kind} rule weighs them`;
  const caveat = course.endsByContact ? ' It leaves out that contact can also end a case, so it is too high.' : '';
  if (course.lacksImmunity) {
    const formula = plain ? 'β × the mean infectious period × ⟨k²⟩/⟨k⟩' : `Summed over ${edges}`;
    return { value, definition: `${formula}: the infectious contacts made by a case reached along an edge.${caveat}` };
  }
  const formula = plain ? 'T × (⟨k²⟩ − ⟨k⟩)/⟨k⟩' : `T summed over ${edges}`;
  const meaning = 'the neighbours infected by a case reached along an edge, if all but its infector are susceptible';
  return {
    value,
    definition: `${formula}: ${meaning}. T is the probability that a case transmits across an edge.${caveat}`,
    ...(!doses.weights && { transmissibility: course.transmissibility() }),
  };
}

/** A case with no immunity can infect a neighbour again, and its infector too, so then every contact counts. */
function networkReproduction(course: InfectionCourse, doses: Network): number {
  return course.lacksImmunity
    ? onwardSum(doses, (dose) => course.contacts(dose), true)
    : onwardSum(doses, (dose) => course.transmissibility(dose), false);
}

/** The beta at which `reproductionNumber` is `target`. */
export function betaForReproductionNumber(target: number, dynamicsAt: DynamicsAt, network?: Network): number {
  const refuse = (cause: string) => new InputError(`\`r0\` of ${target} ${cause}`, 'r0');
  const sample = dynamicsAt(SAMPLE_BETA);
  const course = courseOf(sample);
  if ('reason' in course)
    throw refuse(`cannot be met, as R0 is not defined: ${course.reason}. Give \`parameters.beta\`.`);
  if (course.endless) throw refuse('cannot set beta, as cases never recover. Give `parameters.beta`.');
  const doses = network && doseNetwork(network, sharedRule(sample));
  const solved = solveForBeta(dynamicsAt, (at) => (doses ? networkReproduction(at, doses) : at.contacts()), target);
  if ('beta' in solved) return solved.beta;
  const limit = Number(solved.limit.toPrecision(4));
  throw refuse(
    solved.limit > target
      ? `is out of reach: R0 is ${limit} even with beta at 0. Ask for more, or lower the model's other rates.`
      : `is out of reach: R0 is at most ${limit} here, however large beta is. Ask for less.`,
  );
}

/** The beta at which a growing function of a case's course of infection reaches `target`, or else the nearest that it comes. */
export function solveForBeta(
  dynamicsAt: DynamicsAt,
  measure: (course: InfectionCourse) => number,
  target: number,
): { beta: number } | { limit: number } {
  const known = new Map<number, number>();
  const valueAt = (beta: number) => {
    const value = known.get(beta) ?? measure(courseOf(dynamicsAt(beta)) as InfectionCourse);
    known.set(beta, value);
    return value;
  };
  if (valueAt(0) > target) return { limit: valueAt(0) };
  const highest = highestBeta(dynamicsAt);
  let [low, high] = [0, Math.min(highest, 1 / 64)];
  while (valueAt(high) < target) {
    if (high === highest) return { limit: valueAt(high) };
    [low, high] = [high, Math.min(highest, high * 8)];
  }
  return { beta: findRoot((beta) => valueAt(beta) - target, low, high, 1e-10) };
}

/** 1 in discrete time, or less in a model that has a multiple of beta as a probability. */
function highestBeta(dynamicsAt: DynamicsAt): number {
  const isValid = (beta: number) => {
    try {
      return Boolean(dynamicsAt(beta));
    } catch (error) {
      if (error instanceof InputError) return false;
      throw error;
    }
  };
  let [valid, high] = [0, dynamicsAt(0).time === 'discrete' ? 1 : HIGHEST_RATE];
  if (isValid(high)) return high;
  while (high - valid > 1e-9 * Math.max(valid, SAMPLE_BETA)) {
    const middle = (valid + high) / 2;
    if (isValid(middle)) valid = middle;
    else high = middle;
  }
  return valid;
}

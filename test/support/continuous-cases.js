// Between them, these models and interventions take every path through the continuous-time kernels.
import { contact, dynamicsOf, expiry, si, sir, sis, spontaneous } from './discrete-models.js';

const erlang = (shape, mean) => ({ kind: 'gamma', shape, scale: mean / shape });
const scale = (factor, window, nodes) => ({
  from: 0,
  until: Infinity,
  ...window,
  effect: { kind: 'contact', factor, nodes },
});
const allow = (moves, window) => ({ from: 0, until: Infinity, ...window, effect: { kind: 'moves', moves } });
const withVaccine = (rate) =>
  dynamicsOf('S I* V', [
    contact(0, 1, [1], 0.9),
    spontaneous(1, 0, 0.5),
    spontaneous(0, 2, rate),
    contact(2, 1, [1], 0.2),
  ]);

/** `each` spreads a list of values over the nodes. `edges` says whether the network is directed or weighted. */
export function continuousCases(nodeCount) {
  const each = (...values) => Array.from({ length: nodeCount }, (_, node) => values[node % values.length]);
  return {
    SI: { dynamics: si(0.4) },
    SIR: { dynamics: sir(0.7, 0.5) },
    'SIS, weighted and directed': { dynamics: sis(0.8, 0.5), edges: { weighted: true, directed: true } },
    'SEIRS with Erlang periods': {
      dynamics: dynamicsOf(
        'S E* I* R',
        [contact(0, 1, [2], 1.2), spontaneous(1, 2, 2), expiry(2, 3), spontaneous(3, 0, 1.5)],
        {
          periods: { 2: erlang(2, 1.2) },
        },
      ),
    },
    'a period that branches, and competes with a move': {
      dynamics: dynamicsOf(
        'S I* R D',
        [contact(0, 1, [1], 0.8), expiry(1, 0, 0.2), expiry(1, 2, 0.5), expiry(1, 3, 0.3), spontaneous(1, 3, 0.2)],
        { periods: { 1: erlang(3, 1.5) } },
      ),
    },
    'rates of each node, and imported cases': {
      dynamics: dynamicsOf(
        'I* S',
        [contact(1, 0, [0], 0.5), spontaneous(0, 1, each(1, 0, 0.3, 2)), spontaneous(1, 0, 0.1)],
        {
          restState: 1,
        },
      ),
      seedState: 0,
    },
    'the any rule, directed': { dynamics: sis(1.2, 0.4, { rule: { kind: 'any' } }), edges: { directed: true } },
    'the any rule, scaled': {
      dynamics: sir(1, 0.3, { rule: { kind: 'any' } }),
      interventions: [scale(1.8, { from: 0.5 })],
    },
    'the proportional rule': { dynamics: sis(1.5, 0.5, { rule: { kind: 'proportional' } }), edges: { weighted: true } },
    'a rumour, which contacts end': {
      dynamics: dynamicsOf('S I* R', [contact(0, 1, [1], 1), contact(1, 2, [1, 2], 0.6)]),
    },
    'voters, with a period that contacts cut short': {
      dynamics: dynamicsOf('A B*', [contact(0, 1, [1], 1.1), contact(1, 0, [0], 0.5), expiry(1, 0)], {
        periods: { 1: erlang(2, 2) },
      }),
    },
    'timed scaling up, down and to zero': {
      dynamics: sis(0.7, 0.5),
      interventions: [
        scale(3, { from: 0.3, until: 1.5 }),
        scale(0.25, { from: 1, until: 2.2 }, Uint8Array.from(each(0, 0, 1, 0))),
        scale(0, { from: 2, until: 2.6 }),
      ],
      edges: { weighted: true },
    },
    'a triggered lockdown': {
      dynamics: sis(1.5, 0.6),
      interventions: [
        scale(0, { from: 0.5, trigger: { onAt: 3, offBelow: 2 } }),
        scale(0.5, { trigger: { onAt: 2, offBelow: 2 } }),
      ],
    },
    'timed and triggered vaccination': {
      dynamics: withVaccine(each(1, 0.5, 0, 3)),
      interventions: [allow([2], { from: 1, until: 1.5 }), allow([2], { trigger: { onAt: 3, offBelow: 3 } })],
    },
  };
}

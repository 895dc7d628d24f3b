import compact from '../../../../shaders/discrete/compact.wgsl';
import copyLanes from '../../../../shaders/discrete/copy-lanes.wgsl';
import draw from '../../../../shaders/discrete/draw.wgsl';
import hubMerge from '../../../../shaders/discrete/hub-merge.wgsl';
import place from '../../../../shaders/discrete/place.wgsl';
import placeDrawn from '../../../../shaders/discrete/place-drawn.wgsl';
import step from '../../../../shaders/discrete/step.wgsl';
import tally from '../../../../shaders/discrete/tally.wgsl';
import tallyNodes from '../../../../shaders/discrete/tally-nodes.wgsl';
import triggers from '../../../../shaders/discrete/triggers.wgsl';
import { Purpose } from '../../../base/random.ts';
import type { Gpu } from '../../../runtime/webgpu/gpu.ts';
import { Kernel } from '../../../runtime/webgpu/kernel.ts';
import type { Constants } from '../../../runtime/webgpu/specialise.ts';
import * as L from '../layout.ts';
import { flowCount, type Program, planeCount, type Shape, triesEdges } from '../program.ts';
import { BINDINGS, type KernelName } from './bindings.ts';

const SOURCES = { compact, hubMerge, step, tally, tallyNodes, place, draw, placeDrawn, triggers, copyLanes };

/** The nodes that a kernel visits: the active ones, all, those on one side of `LIGHT_DEGREE`, or only hubs' pieces. */
export type Visits = 'active' | 'all' | 'light' | 'heavy' | 'pieces';

interface Variant {
  program: Program;
  maxDegree: number;
  splitSources: boolean;
  visits: Visits;
  /** Whether its first threads read the pieces of hubs. */
  readsPieces: boolean;
}

/** Kernels depend on a model's structure and never on its numbers, so new parameters compile nothing. */
export function compileKernel(gpu: Gpu, name: KernelName, variant: Variant): Promise<Kernel> {
  const constants = constantsOf(variant);
  return Kernel.compile(gpu, { label: name, sources: SOURCES[name], layout: BINDINGS[name], constants });
}

/** The indices of the contact transitions. */
export const contactsOf = ({ transitions }: Shape) =>
  transitions.flatMap(({ method }, index) => (method === L.Method.none ? [] : [index]));

function constantsOf({ program, maxDegree, splitSources, visits, readsPieces }: Variant): Constants {
  const { shape } = program;
  const { transitions, states } = shape;
  const contacts = contactsOf(shape);
  const contactOf = (index: number) => (contacts.includes(index) ? contacts.indexOf(index) : contacts.length);
  const rounds = Array.from({ length: shape.roundCount }, (_, round) => round);
  return {
    ...L,
    Purpose,
    SPARSE: visits === 'active',
    ONLY_LIGHT: visits === 'light',
    ONLY_HEAVY: visits === 'heavy',
    ONLY_PIECES: visits === 'pieces',
    READS_PIECES: readsPieces,
    MANY_REGIMES: program.regimes > 1,
    TRIGGER_COUNT: Math.log2(program.regimes),
    SPLIT_SOURCES: splitSources,
    TALLY_NODES: program.tallyNodes,
    // Rounded up to the sizes that matter, so that networks share kernels.
    MAX_DEGREE: [L.LIGHT_DEGREE, L.PIECE_ARCS].find((size) => visits === 'light' || maxDegree <= size) ?? 2 ** 32 - 1,
    SOURCE_PLANES: shape.sourcePlanes,
    STATE_PLANES: shape.statePlanes,
    TIMER_PLANES: shape.timerPlanes,
    EVER_PLANES: shape.everPlanes,
    PLANE_COUNT: planeCount(shape),
    PRIVATE_PLANES: planeCount(shape) - shape.sourcePlanes,
    STATE_COUNT: states.length,
    STATE_CODE: states.map(({ code }) => code),
    STATE_TIMER: states.map(({ timer }) => timer),
    STATE_INFECTED: states.map(({ infected }) => Number(infected)),
    FLOW_COUNT: flowCount(shape),
    TRANSITION_COUNT: transitions.length,
    FROM_STATE: transitions.map(({ from }) => from),
    TO_STATE: transitions.map(({ to }) => to),
    ROUND: transitions.map(({ round }) => round),
    METHOD: transitions.map(({ method }) => method),
    CHANCE: transitions.map(({ chance }) => chance),
    SOURCE: transitions.map(({ source }) => source),
    ON_EXPIRY: transitions.map(({ onExpiry }) => Number(onExpiry)),
    INFECTS: transitions.map(({ infects }) => Number(infects)),
    // Contact transitions have numbers of their own too. In CONTACT and ROUND_CONTACT, CONTACT_COUNT stands for none.
    CONTACT_COUNT: contacts.length,
    CONTACT: transitions.map((_, index) => contactOf(index)),
    CONTACT_TRANSITION: contacts,
    EDGE_CONTACT_COUNT: transitions.filter(({ method }) => triesEdges(method)).length,
    // By round: the contact that is looked up by count, and whether any transition needs random numbers.
    ROUND_COUNT: shape.roundCount,
    ROUND_CONTACT: rounds.map((at) =>
      contactOf(transitions.findIndex((t) => t.round === at && t.method === L.Method.count)),
    ),
    ROUND_DRAWS: rounds.map((at) => Number(transitions.some((t) => t.round === at && t.chance !== L.Chance.certain))),
  };
}

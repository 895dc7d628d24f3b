import type { Dynamics } from '../model/dynamics.ts';
import type { Network } from '../network/network.ts';
import type { Backend } from './backend.ts';
import { createContinuousEngine } from './continuous/engine.ts';
import { createDiscreteEngine } from './discrete/discrete-engine.ts';
import type { Engine } from './engine.ts';
import { createMetapopulationEngine } from './metapopulation/engine.ts';

export function createEngine(backend: Backend, network: Network, time: Dynamics['time']): Engine {
  if (time === 'continuous') return createContinuousEngine(backend, network);
  const contacts = createDiscreteEngine(backend, network);
  const places = createMetapopulationEngine(backend, network);
  return {
    run: (jobs, observer) => (jobs.some(({ travel }) => travel) ? places : contacts).run(jobs, observer),
    trace: (job, run, signal) => (job.travel ? places : contacts).trace(job, run, signal),
    close: async () => void (await Promise.all([contacts.close(), places.close()])),
  };
}

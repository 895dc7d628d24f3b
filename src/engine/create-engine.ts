import type { Dynamics } from '../model/dynamics.ts';
import type { Network } from '../network/network.ts';
import type { Backend } from './backend.ts';
import { createDiscreteEngine } from './discrete/discrete-engine.ts';
import type { Engine } from './engine.ts';

export function createEngine(backend: Backend, network: Network, time: Dynamics['time']): Engine {
  if (time === 'continuous') throw new Error('Continuous time has no engine.');
  return createDiscreteEngine(backend, network);
}

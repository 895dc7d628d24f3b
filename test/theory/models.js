import { lowerModel } from '../../src/model/lower.ts';
import { loadModel } from '../../src/model/presets.ts';

/** A preset's dynamics as a function of beta. */
export async function presetAt(name, { network, parameters, ...settings } = {}) {
  const model = await loadModel(name);
  return (beta) => lowerModel(model, { ...settings, parameters: { ...parameters, beta } }, network);
}

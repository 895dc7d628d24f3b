export type { Model, ModelInput } from './model.ts';
export { loadModel, presets } from './presets.ts';

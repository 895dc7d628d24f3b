export { type Model, type ModelInput, parameterNames } from './model.ts';
export { loadModel, presets } from './presets.ts';

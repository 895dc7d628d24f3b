export { parseScenario, type Scenario, type ScenarioInput } from './schema.ts';
export { IMMUNIZATION_STRATEGIES } from './strategy-names.ts';

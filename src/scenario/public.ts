export { parseScenario, type Scenario, type ScenarioInput } from './schema.ts';

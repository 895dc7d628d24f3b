import { formatTable } from '../../base/format.ts';
import type { Model } from '../../model/model.ts';
import { defineCommand } from '../command.ts';

export default defineCommand({
  name: 'models',
  summary: 'list the preset models, or describe one',
  description: 'Lists the preset models, or describes one. As JSON, a preset is a model file to start your own from.',
  examples: ['epilane models', 'epilane models seihur', 'epilane models seir --out my-model.json'],
  arguments: [['[model]', 'a preset or a model file']],
  flags: [],
  outputs: [],

  async run({ args: [name] }) {
    const { loadModel, presets } = await import('../../model/presets.ts');
    const { parameterNames } = await import('../../model/model.ts');
    if (name === undefined) {
      const rows = Object.entries(presets).map(([key, model]) => [
        key,
        model.description ?? '',
        parameterNames(model).join(', '),
      ]);
      return { result: { format: 1, models: presets }, text: () => formatTable(rows) };
    }
    const model = await loadModel(name);
    return { result: model, text: () => describe(model, parameterNames(model)) };
  },
});

function describe({ name, description, states, transitions, parameters = {} }: Model, used: string[]): string {
  const section = (title: string, rows: string[][]) => `${title}\n${formatTable(rows).replace(/^/gm, '  ')}`;
  const stateRows = states.map((state) => [
    state.name,
    [state.description, state.infected && 'counts as a case', state.period].filter(Boolean).join('; '),
  ]);
  const transitionRows = transitions.map(({ from, to, by, rate, share = 1 }) => [
    `${from} → ${to}`,
    rate === undefined ? `a share of ${share}, when the period ends` : String(rate),
    by ? `by contact with ${by.join(' or ')}` : '',
  ]);
  const parameterRows = used.map((key) => {
    const { description: meaning = '', default: usual } = parameters[key] ?? {};
    return [key, usual === undefined ? meaning : `${meaning} (default: ${usual})`];
  });
  return [
    description ? `${name}: ${description}` : name,
    section('States', stateRows),
    section('Transitions', transitionRows),
    section('Parameters', parameterRows),
  ].join('\n\n');
}

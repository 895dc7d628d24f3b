import type { Fields } from './fields.ts';
import { adopt } from './lab.ts';

export interface Example {
  readonly title: string;
  readonly scenario: Fields;
}

const files = import.meta.glob<Fields>('../../../examples/*.json', { eager: true, import: 'default' });

/** Every scenario in examples/, by its file's name. The first sentence of its description is its title. */
export const examples: ReadonlyMap<string, Example> = new Map(
  Object.entries(files)
    .filter(([, content]) => 'model' in content)
    .map(([path, scenario]) => {
      const name = path.slice(path.lastIndexOf('/') + 1, -'.json'.length);
      const title = String(scenario.description ?? name).split(/\.(?:\s|$)/)[0];
      return [name, { title, scenario: adopt(scenario) }];
    }),
);

import { fieldAt } from '../../base/json.ts';
import { type Fields, without } from './fields.ts';

/** The scenario fields that go as flags. Any other goes into a scenario file, which the command writes first. */
const FLAGS = {
  'network.source': 'network',
  'network.weight': 'weight',
  'network.nodes': 'nodes',
  model: 'model',
  time: 'time',
  'parameters.beta': 'beta',
  r0: 'r0',
  'parameters.gamma': 'gamma',
  'parameters.sigma': 'sigma',
  'parameters.delta': 'delta',
  'periods.infectious': 'infectious-period',
  'periods.latent': 'latent-period',
  'periods.immune': 'immune-period',
  infected: 'infected',
  immunize: 'immunize',
  runs: 'runs',
  until: 'until',
  every: 'every',
  seed: 'seed',
};

/**
 * A shell command that does what the page does. A list among `flags` repeats its flag, and `true` has no value.
 * The paths in `filed` go into the file even if they have a flag.
 */
export function commandLine(
  command: string,
  scenario: Fields,
  flags: Fields = {},
  filed: readonly string[] = [],
): string {
  const plain = Object.entries(FLAGS).filter(
    ([path]) => !filed.includes(path) && ['string', 'number'].includes(typeof fieldAt(scenario, path)),
  );
  const rest = without(scenario, ['description', ...plain.map(([path]) => path)]);
  const given = { ...Object.fromEntries(plain.map(([path, flag]) => [flag, fieldAt(scenario, path)])), ...flags };
  const hasFile = Object.keys(rest).length > 0;
  const line = ['epilane', command, ...(hasFile ? ['lab-scenario.json'] : []), ...flagWords(given)].join(' ');
  return hasFile ? `${writeFile('lab-scenario.json', rest)}\n${line}` : line;
}

export function flagWords(flags: Fields): string[] {
  return Object.entries(flags).flatMap(([flag, value]) =>
    [value ?? []].flat().flatMap((item) => (item === true ? [`--${flag}`] : [`--${flag}`, quote(String(item))])),
  );
}

export function writeFile(name: string, content: Fields): string {
  return `printf '%s\\n' ${quote(JSON.stringify(content))} > ${name}`;
}

/** The items of a flag's list, with those that hold a comma or a quote in double quotes. */
export function listText(items: readonly unknown[], separator = ','): string {
  const text = (item: string) => (/[,"]|^\s|\s$/.test(item) ? `"${item.replaceAll('"', '""')}"` : item);
  return items.map((item) => text(String(item))).join(separator);
}

function quote(word: string): string {
  return /^[\w%+,./:=@-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

import { fieldAt } from '../../base/json.ts';
import { type Fields, flattened } from './fields.ts';

const LONGEST_VALUE = 40;

/** A name for each scenario, from the settings in which they differ: `beta 0.05, sis`. */
export function differences(scenarios: readonly Fields[]): string[] {
  const flat = scenarios.map((scenario) => new Map(flattened(scenario)));
  const paths = [...new Set(flat.flatMap((fields) => [...fields.keys()]))].filter(
    (path) => path !== 'description' && new Set(flat.map((fields) => JSON.stringify(fields.get(path)))).size > 1,
  );
  return flat.map((fields) => {
    const parts = paths.filter((path) => fields.has(path)).map((path) => phrase(path, fields.get(path)));
    return parts.join(', ') || (paths.length > 0 ? `no ${paths.map(lastStep).join(' or ')}` : 'the same settings');
  });
}

const lastStep = (path: string) => path.slice(path.lastIndexOf('.') + 1);

function phrase(path: string, value: unknown): string {
  if (path === 'model') return String(fieldAt(value, 'name') ?? String(value).toUpperCase());
  if (path === 'network.source') return String(value);
  const full = typeof value === 'number' ? String(Number(value.toPrecision(4))) : JSON.stringify(value);
  const text =
    typeof value === 'string'
      ? value
      : full
          .replace(/[[\]{}"]/g, '')
          .replaceAll(':', ' ')
          .replaceAll(',', ', ');
  return `${lastStep(path)} ${text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}…` : text}`;
}

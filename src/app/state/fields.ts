import { fieldAt } from '../../base/json.ts';

/** JSON as the user gave it. Only the library judges whether it is a scenario. */
export type Fields = Readonly<Record<string, unknown>>;

export function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** A copy with these dotted paths set. Undefined removes one, and a list or record that this leaves empty. */
export function withFields(fields: Fields, changes: Fields): Fields {
  return Object.entries(changes).reduce(
    (changed, [path, value]) => (withField(changed, path.split('.'), value) ?? {}) as Fields,
    fields,
  );
}

function withField(node: unknown, [key, ...rest]: string[], value: unknown): unknown {
  const child = rest.length > 0 ? withField(fieldAt(node, key), rest, value) : value;
  if (Array.isArray(node)) {
    const items = node.toSpliced(Number(key), 1, ...(child === undefined ? [] : [child]));
    return items.length > 0 ? items : undefined;
  }
  const entries = Object.entries({ ...(isFields(node) && node), [key]: child }).filter(([, v]) => v !== undefined);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** The changes that remove these paths. */
export function cleared(paths: readonly string[]): Fields {
  return Object.fromEntries(paths.map((path) => [path, undefined]));
}

export function without(fields: Fields, paths: readonly string[]): Fields {
  return withFields(fields, cleared(paths));
}

export function only(fields: Fields, keys: readonly string[]): Fields {
  return Object.fromEntries(Object.entries(fields).filter(([key]) => keys.includes(key)));
}

/** A list that the user may have written as anything. */
export function listAt(fields: Fields, path: string): unknown[] {
  const value = fieldAt(fields, path);
  return Array.isArray(value) ? value : [];
}

/** Paths and values, one level down: `parameters.beta`, but a whole model or list. */
export function flattened(fields: Fields): [path: string, value: unknown][] {
  return Object.entries(fields).flatMap(([key, value]): [string, unknown][] => {
    const inner = key !== 'model' && isFields(value) ? Object.entries(value) : [];
    const isPlain = inner.length > 0 && inner.every(([name]) => /^\w+$/.test(name));
    return isPlain ? inner.map(([name, item]) => [`${key}.${name}`, item]) : [[key, value]];
  });
}

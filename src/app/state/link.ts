import { examples } from './examples.ts';
import { flattened, listAt, withFields } from './fields.ts';
import { adopt, type Lab, OPENING_SCENARIO } from './lab.ts';

/** The fragment of a link: `network.source=ba:n=1e4,m=5&model=sir&parameters.beta=0.1`. A value is text or JSON. */
export function linkOf(lab: Lab): string {
  return flattened(lab)
    .map(([path, value]) => `${encode(path)}=${encode(textOf(value))}`)
    .join('&');
}

/** What a link says, laid over the example that it names; over the opening scenario if it names no model either. */
export function labOf(link: string): { lab: Lab; problem?: string } {
  const { example: name, network, ...given } = Object.fromEntries(new URLSearchParams(link.replaceAll('+', '%2B')));
  const example = examples.get(name);
  const start = example?.scenario ?? ('model' in given ? {} : OPENING_SCENARIO);
  const changes = Object.fromEntries(Object.entries(given).map(([path, text]) => [path, parsed(text)]));
  const against = listAt(changes, 'against');
  if (against.length > 0) changes.against = against.map((item) => examples.get(item as string)?.scenario ?? item);
  const unknown = [name, ...against].find((item) => typeof item === 'string' && !examples.has(item));
  return {
    lab: withFields({ ...start, ...(network !== undefined && adopt({ network: parsed(network) })) }, changes),
    problem: unknown === undefined ? undefined : `There is no example "${unknown}". Choose one from Examples.`,
  };
}

function textOf(value: unknown): string {
  return typeof value === 'string' && parsed(value) === value ? value : JSON.stringify(value);
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** Leaves alone the marks that a fragment may hold, so that a link stays readable. */
function encode(text: string): string {
  return encodeURIComponent(text).replace(/%(3A|2C|3D|2F)/g, decodeURIComponent);
}

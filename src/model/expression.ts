import { InputError } from '../base/errors.ts';

/** A number, or arithmetic on numbers and parameters: `gamma * (1 - severe)`. */
export type Expression = number | string;
export type Values = Readonly<Record<string, number>>;

const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|[a-z]\w*|\S/gi;
const MAX_TOKENS = 500;

const isName = (token: string) => /^[a-z]/i.test(token);

/** The parameters that an expression uses. Throws if it is malformed. */
export function namesIn(expression: Expression | undefined): string[] {
  const names = new Set<string>();
  if (typeof expression === 'string') calculate(expression, (name) => names.add(name).size);
  return [...names];
}

export function evaluate(expression: Expression, values: Values): number {
  return typeof expression === 'number' ? expression : calculate(expression, (name) => values[name]);
}

function calculate(text: string, lookUp: (name: string) => number): number {
  const tokens = text.match(TOKEN) ?? [];
  let at = 0;
  const fail = (cause: string): never => {
    throw new InputError(`Cannot read "${text}": ${cause}. Use numbers, parameter names, + - * / and brackets.`);
  };
  const factor = (): number => {
    const token = tokens[at++] ?? fail('it ends too soon');
    if (token === '-') return -factor();
    if (isName(token)) return lookUp(token);
    if (/\d/.test(token)) return Number(token);
    if (token !== '(') fail(`"${token}" is out of place`);
    const value = sum();
    if (tokens[at++] !== ')') fail('a bracket is not closed');
    return value;
  };
  const product = () => {
    let value = factor();
    while (tokens[at] === '*' || tokens[at] === '/') value = tokens[at++] === '*' ? value * factor() : value / factor();
    return value;
  };
  const sum = () => {
    let value = product();
    while (tokens[at] === '+' || tokens[at] === '-') value += tokens[at++] === '+' ? product() : -product();
    return value;
  };
  if (tokens.length > MAX_TOKENS) fail('it is too long');
  const value = sum();
  if (at < tokens.length) fail(`"${tokens[at]}" is out of place`);
  return value;
}

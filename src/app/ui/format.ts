const GREEK: Readonly<Record<string, string>> = {
  ...{ beta: 'β', gamma: 'γ', delta: 'δ', epsilon: 'ε', eta: 'η', theta: 'θ' },
  ...{ kappa: 'κ', mu: 'μ', nu: 'ν', rho: 'ρ', sigma: 'σ', omega: 'ω', alpha: 'α' },
};

/** `gamma * severe` as `γ·severe`. */
export function symbolic(expression: unknown): string {
  return String(expression)
    .replace(/[a-z]\w*/gi, (name) => (Object.hasOwn(GREEK, name) ? GREEK[name] : name))
    .replace(/ *\* */g, '·')
    .replace(/ +- +/g, '−');
}

export function duration(seconds: number): string {
  if (seconds < 9.5) return `${Number(seconds.toPrecision(seconds < 1 ? 1 : 2))} s`;
  if (seconds < 90) return `${Math.round(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** `1 node`, `4,039 nodes`. */
export function formatCount(count: number, noun: string): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${noun}${count === 1 ? '' : 's'}`;
}

/** A user's text for a message: quoted, cut short, and with control characters escaped. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text);
}

/** The first few of a user's names, quoted. */
export function quoteList(names: readonly string[], most = 12): string {
  return names.slice(0, most).map(quote).join(', ') + (names.length > most ? ', ...' : '');
}

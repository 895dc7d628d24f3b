import { LIMITS } from '../limits.ts';
import type { AttributeColumn } from '../network.ts';
import type { Reading } from './reading.ts';

export type Value = AttributeColumn[number];

/** Attribute columns that are filled cell by cell. */
export class AttributeTable {
  private readonly columns = new Map<string, Value[]>();
  private readonly nested = new Set<string>();

  constructor(private readonly reading: Reading) {}

  /** A list or an object has no place in a column, and is left out with a note. */
  set(name: string, index: number, value: unknown): void {
    if (value === null || value === undefined || Number.isNaN(value)) return;
    if (typeof value !== 'string' && typeof value !== 'number' && typeof value !== 'boolean') {
      if (this.nested.size < 5) this.nested.add(name);
      return;
    }
    let column = this.columns.get(name);
    if (!column) {
      if (this.columns.size === LIMITS.attributes) {
        this.reading.refuse(undefined, `there may be ${LIMITS.attributes} names of attributes. Remove some`);
      }
      column = [];
      this.columns.set(name, column);
    }
    column[index] = value;
  }

  finish(length: number): Map<string, AttributeColumn> {
    if (this.nested.size)
      this.reading.notes.push(`Left out attributes that hold lists or objects: ${[...this.nested].join(', ')}.`);
    if (length * this.columns.size > LIMITS.attributeValues) {
      this.reading.refuse(undefined, `the attributes may have ${LIMITS.attributeValues} values in all. Remove some`);
    }
    const filled = (column: Value[]) => Array.from({ length }, (_, index) => column[index] ?? null);
    return new Map([...this.columns].map(([name, column]) => [name, filled(column)]));
  }
}

/** Takes a column out of the attributes to serve as the labels, if it gives every node its own. */
export function takeLabels(
  attributes: Map<string, AttributeColumn>,
  name: string,
  reading: Reading,
): string[] | undefined {
  const column = attributes.get(name);
  if (!column) return undefined;
  const labels = column.map((value) => String(value ?? ''));
  if (labels.includes('') || new Set(labels).size < labels.length) {
    reading.notes.push(
      `Nodes go by their ids, since their ${name}s are not all distinct. The ${name}s are an attribute.`,
    );
    return undefined;
  }
  attributes.delete(name);
  return labels;
}

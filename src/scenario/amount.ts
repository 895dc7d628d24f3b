import { z } from 'zod';
import { InputError } from '../base/errors.ts';

const FORMS = 'must be a whole number such as 10, or a share such as 1%';

/** A number of nodes: a count, or a share of all of them. */
export const amountSchema = z.union(
  [
    z.number().min(0, FORMS).refine(Number.isInteger, FORMS),
    z
      .string()
      .regex(/^(\d+\.?\d*|\.\d+)(e-?\d+)? ?%$/, FORMS)
      .refine((text) => !(Number.parseFloat(text) > 100), 'must be at most 100%'),
  ],
  FORMS,
);
export type Amount = z.output<typeof amountSchema>;

export const labelsSchema = z.array(z.union([z.string(), z.int()], 'must be a label')).min(1, 'must name a node');

/** A share is rounded to the nearest whole node, halves upwards. */
export function countOf(amount: Amount, nodeCount: number, field: string): number {
  const exact = typeof amount === 'number' ? amount : (Number.parseFloat(amount) * nodeCount) / 100;
  const count = Math.round(Number(exact.toPrecision(14)));
  if (count > nodeCount) {
    throw new InputError(`\`${field}\` is ${amount}, but the network has ${nodeCount} nodes. Give fewer.`, field);
  }
  if (count === 0 && exact > 0) {
    throw new InputError(`\`${field}\` is ${amount}, which of ${nodeCount} nodes is none. Give a count.`, field);
  }
  return count;
}

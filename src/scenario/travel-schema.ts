import { z } from 'zod';
import { amountSchema, labelsSchema } from './amount.ts';

const restriction = z.strictObject({
  factor: z.number().min(0).max(1),
  from: z.int().min(0).optional(),
  until: z.int().min(1).optional(),
  onAt: amountSchema.optional(),
  offBelow: amountSchema.optional(),
  places: labelsSchema.optional(),
});

/** The block that makes a scenario a metapopulation. docs/travel.md describes each field. */
export const travelSchema = z.strictObject({
  travellers: z.number().min(0).default(1),
  population: z
    .union([z.int().min(1), z.string().min(1)], 'must be a number of people, or a node attribute')
    .optional(),
  mobility: z.number().positive().max(1).optional(),
  contacts: z.number().positive().max(1e6).default(1),
  initialCases: z.int().min(1).default(10),
  restrictions: z.array(restriction).optional(),
  places: z.union([z.literal('all'), labelsSchema], 'must be "all" or a list of labels').optional(),
});

export type TravelSettings = z.output<typeof travelSchema>;
export type RestrictionSettings = z.output<typeof restriction>;

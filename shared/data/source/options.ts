import * as z from 'zod';
import { cellOptionsShape } from '../formats/cells/options.ts';
import { csvOptionsShape } from '../formats/csv/options.ts';

/** The keys of a pipeline's `source` that say how its files are read. */
export const sourceOptionsShape = {
  ...cellOptionsShape,
  ...csvOptionsShape,
  /** The name of the sheet to read in each workbook. YAML takes a name like 2024 for a number. */
  sheet: z.union([z.string().min(1), z.number()], { error: "Give the sheet's name" }).optional(),
  /** What a ragged or unreadable row does. It fails the run unless this says otherwise. */
  badRows: z.enum(['fail', 'skip']).optional(),
};

export type SourceOptions = z.infer<z.ZodObject<typeof sourceOptionsShape>>;

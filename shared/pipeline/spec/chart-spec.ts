import * as z from 'zod';

const MOST_CHARTS = 24;

const column = z.string().min(1);
const title = z.string().min(1).optional();

const kinds = {
  pie: z.strictObject({ column, title }).optional(),
  bar: z.strictObject({ column, title }).optional(),
  histogram: z.strictObject({ column, title }).optional(),
  box: z.strictObject({ column, by: column, title }).optional(),
  scatter: z.strictObject({ x: column, y: column, title }).optional(),
};

const chart = z
  .strictObject(kinds)
  .refine(
    (entry) => Object.keys(entry).length === 1,
    `Each entry of charts is exactly one of ${Object.keys(kinds).join(', ')}. Start each with a dash.`,
  );

/** The pipeline's `charts:`. */
export const chartsSchema = z.array(chart).max(MOST_CHARTS);

/** Has exactly one key. */
export type ChartSpec = z.output<typeof chart>;

export function chartColumns({ pie, bar, histogram, box, scatter }: ChartSpec): string[] {
  const names = [pie?.column, bar?.column, histogram?.column, box?.column, box?.by, scatter?.x, scatter?.y];
  return names.filter((name) => name !== undefined);
}

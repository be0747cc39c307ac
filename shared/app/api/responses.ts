// What answers look like, for the OpenAPI document. Tests hold real answers against these.
import * as z from 'zod';
import { SCALAR_TYPES } from '../../data/table/column.ts';
import { PARAM_KIT } from '../../stages/param-kit.ts';
import { DEFAULT_TASK, TASKS } from '../../tasks/registry.ts';
import type { ResponseKeys } from '../../tasks/task.ts';
import { RUN_STATUSES, RUN_STEPS } from '../runs/run-record.ts';

/** One alternative for each task, named such as `RegressionMetrics`. Its type has only the keys that all tasks have. */
function byTask<Schema extends z.ZodType>(id: string, build: (own: OwnKeys, task: string) => Schema) {
  return z.union(
    Object.entries(TASKS).map(([name, task]) =>
      build(task.responseKeys(PARAM_KIT), name).meta({ id: name[0].toUpperCase() + name.slice(1) + id }),
    ),
  );
}
type OwnKeys = Record<keyof ResponseKeys, object>;

const learner = z.string().describe("The last stage's class name, which is Spark's");
const warnings = z.array(z.object({ code: z.string(), message: z.string() }).meta({ id: 'Warning' }));
const location = {
  file: z.string().optional(),
  line: z.int().optional(),
  row: z.int().optional(),
  column: z.string().optional(),
};

const metrics = byTask('Metrics', (own) => z.object({ rows: z.int(), ...own.metrics }));
const metricsBySet = z.record(z.string(), metrics);

const tableVersion = z.object({
  format: z.string(),
  path: z.string(),
  version: z.union([z.int(), z.string()]),
  role: z.string(),
});

const summary = byTask('Summary', (own, task) =>
  z.object({
    // An earlier release's summary has neither.
    task: task === DEFAULT_TASK ? z.literal(task).optional() : z.literal(task),
    learner: learner.optional(),
    rows: z.record(z.string(), z.int()),
    ...own.described,
    objective: z.number().optional(),
    iterations: z.int().optional(),
    tables: z.array(tableVersion).optional(),
    metrics: metricsBySet.optional(),
    warnings,
    notices: warnings.optional().describe('Choices that the run made, which say nothing against the model'),
  }),
).meta({ id: 'Summary' });

const scoring = byTask('Scoring', (own) =>
  z.object({
    output: z.string().describe('The container and path of the scored file'),
    rows: z.int(),
    ...own.head,
    columns: z.array(z.string()).describe('Those that were added'),
    metrics: metrics.optional(),
    warnings,
  }),
);

const contribution = z.object({ column: z.string(), feature: z.string(), contribution: z.number() });

export const predictions = byTask('Predictions', (own) => {
  const explanation = z.object({
    ...own.explained,
    margin: z.number().describe('What the intercept, the contributions and the remainder add up to'),
    intercept: z.number(),
    contributions: z.array(contribution),
    remainder: z.number(),
  });
  const prediction = z.union([z.string(), z.number()]);
  return z.object({
    model: z.string(),
    version: z.int(),
    ...own.head,
    predictions: z.array(z.object({ prediction, ...own.answer, explanation: explanation.optional() })),
    warnings,
  });
});

const comparison = z.string().describe('How it compared with the version that was live, or why it could not');

const modelOutline = z.object({
  name: z.string(),
  live: z.int().nullable(),
  previous: z.int().nullable().describe('The version that a rollback would return to'),
  versions: z.array(
    z.object({
      version: z.int(),
      origin: z.string(),
      createdAt: z.string(),
      metrics: metricsBySet.optional(),
      warnings: warnings.optional(),
      held: z.string().optional().describe('Why it did not go live by itself'),
      comparison: comparison.optional(),
    }),
  ),
});

export const models = z.object({ models: z.array(modelOutline) });

const input = z.object({
  name: z.string(),
  type: z.enum([...SCALAR_TYPES, 'vector']),
  size: z.int().optional().describe('How many numbers a vector has'),
});

export const model = byTask('Model', (own, task) =>
  modelOutline.extend({
    version: z.int().describe('The version described: the live one or, where none is, the latest'),
    task: z.literal(task),
    learner,
    ...own.described,
    inputs: z.array(input),
    example: z.record(z.string(), z.unknown()).optional(),
    summary: summary.optional(),
  }),
);

export const live = z.object({ name: z.string(), live: z.int(), previous: z.int().nullable() });
export const saved = z.object({ name: z.string() });
export const health = z.object({ status: z.literal('ok') });

export const run = z
  .object({
    id: z.string(),
    kind: z.enum(['train', 'score', 'event']),
    pipeline: z.string(),
    status: z.enum(RUN_STATUSES),
    trigger: z.string(),
    createdAt: z.string(),
    startedAt: z.string().optional(),
    finishedAt: z.string().optional(),
    resumes: z.int().optional(),
    resumedAt: z.string().optional(),
    step: z.enum(RUN_STEPS).optional(),
    progress: z.object({ unit: z.string(), done: z.number(), total: z.number() }).optional(),
    rowFlow: z
      .array(z.object({ step: z.string(), detail: z.string().optional(), rowsIn: z.int(), rowsOut: z.int() }))
      .optional(),
    error: z.object({ code: z.string(), message: z.string(), ...location }).optional(),
    summary: summary.optional(),
    scoring: scoring.optional(),
    version: z.int().optional(),
    held: z.string().optional(),
    comparison: comparison.optional(),
    unchanged: z.boolean().optional().describe('An earlier run made `version` from the same inputs'),
  })
  .meta({ id: 'Run' });

export const runs = z.object({ runs: z.array(run) });

export const dataSet = z.object({
  name: z.string(),
  pipeline: z.string().nullable().describe("The pipeline's text"),
  sourcePath: z.string().optional().describe('Where the pipeline reads, if not all of data/{name}/'),
  files: z.array(
    z.object({ path: z.string(), size: z.int(), test: z.boolean().describe('Held out by test.path') }),
  ),
});

const columnPreview = z.object({
  name: z.string(),
  type: z.enum(SCALAR_TYPES).nullable(),
  doubt: z.string().optional().describe('Why these rows do not settle the type'),
  task: z
    .enum(Object.keys(TASKS))
    .optional()
    .describe('The task that it would get as a label, going by these rows'),
  distinct: z.int(),
  values: z.array(z.union([z.string(), z.number(), z.boolean()])).describe('The commonest first'),
  complete: z
    .boolean()
    .describe('Whether `values` holds every value of these rows, as the model would name it'),
});

export const preview = z.object({
  file: z.string(),
  rows: z.int().describe('How many were looked at'),
  columns: z.array(columnPreview),
  warnings,
});

export const uploadStarted = z.object({ upload: z.uuid(), blockBytes: z.int() });
export const blockStored = z.object({ size: z.int() });
export const uploadFinished = z.object({ path: z.string(), size: z.int(), deleted: z.array(z.string()) });

export const problem = z
  .object({
    type: z.string(),
    title: z.string(),
    status: z.int(),
    code: z.string(),
    detail: z.string(),
    ...location,
  })
  .meta({ id: 'Problem' });

export type ColumnPreview = z.output<typeof columnPreview>;
export type DataSet = z.output<typeof dataSet>;
export type Metrics = z.output<typeof metrics>;
export type ModelDetail = z.output<typeof model>;
export type ModelOutline = z.output<typeof modelOutline>;
export type Predictions = z.output<typeof predictions>;
export type Preview = z.output<typeof preview>;
export type Run = z.output<typeof run>;
export type UploadStarted = z.output<typeof uploadStarted>;

// The keys of a pipeline file. Users' files depend on each of them: add, but never rename or remove.

import * as z from 'zod';
import { sourceOptionsShape } from '../../data/source/options.ts';
import { parseExpression } from '../../data/sql/parse.ts';
import { UserError } from '../../errors.ts';
import { TASKS } from '../../tasks/registry.ts';
import { chartsSchema } from './chart-spec.ts';
import { metricBounds, PARAM_SCHEMAS, taskKeysIn, tuneKeys } from './learner-keys.ts';

export const PIPELINE_FORMAT_VERSION = 1;
export const DEFAULT_SEED = 42;
export const DEFAULT_TRAIN_SHARE = 0.7;
const MAX_MEAN_COPIES = 20;

/** YAML reads `1` and `true` as values, but they are SQL too. */
const expression = z
  .union([z.string(), z.number(), z.boolean()], 'expected a SQL expression')
  .transform((written, context) => {
    const text = String(written).trim();
    try {
      parseExpression(text);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      const isName = /^[\p{L}\d_]+( [\p{L}\d_#]+)+$/u.test(text);
      context.addIssue(
        `${error.message}${isName ? ` If it is one column's name, write "\`${text}\`".` : ''}`,
      );
    }
    return text;
  });

const seed = z.int().default(DEFAULT_SEED);
const columns = z.array(z.union([z.string().min(1), z.int().transform(String)], 'expected a column name'));

/** A list entry such as `- filter: …`, which has one key to say what it is. */
function oneOf<Shape extends Record<string, z.ZodType>>(shape: Shape, what: string) {
  return z
    .strictObject(shape)
    .partial()
    .refine(
      (entry) => Object.keys(entry).length === 1,
      `give one ${what} here, and start the next with a dash`,
    );
}

const access = z
  .union(
    [z.enum(['anonymous', 'identity']), z.strictObject({ sas: z.string().min(1) })],
    'expected anonymous, identity or { sas: SETTING }',
  )
  .optional();

const sample = z
  .strictObject({
    fraction: z.number().positive().max(MAX_MEAN_COPIES),
    withReplacement: z.boolean().default(false),
    seed,
  })
  .refine(({ fraction, withReplacement }) => withReplacement || fraction <= 1, {
    path: ['fraction'],
    message: 'a fraction above 1 needs withReplacement: true',
  });

const split = z.strictObject({ train: z.number().gt(0).lt(1).default(DEFAULT_TRAIN_SHARE), seed });

const promote = z.union(
  [
    z.enum(['auto', 'always', 'manual']),
    z.strictObject({
      min: metricBounds(true),
      max: metricBounds(false),
      allowWorse: z.boolean().optional(),
      allowNewInputs: z.boolean().optional(),
      allowNewLabel: z.boolean().optional(),
      allowNewTask: z.boolean().optional(),
      ...taskKeysIn('promote'),
      allowDuplicates: z.boolean().optional(),
    }),
  ],
  'expected auto, always, manual or conditions such as { min: { auc: 0.8 } }',
);

/** A stage's bare name, with or without a colon, means "with its defaults". */
export function withParams(entry: unknown): unknown {
  if (typeof entry === 'string') return { [entry]: {} };
  if (typeof entry !== 'object' || entry === null) return entry;
  return Object.fromEntries(Object.entries(entry).map(([type, params]) => [type, params ?? {}]));
}

export const pipelineKeys = z.strictObject({
  formatVersion: z
    .literal(
      PIPELINE_FORMAT_VERSION,
      `this release reads pipelines of format ${PIPELINE_FORMAT_VERSION}. Upgrade blobfit`,
    )
    .optional(),
  source: z
    .strictObject({
      path: z.string().optional(),
      access,
      version: z.int().min(0).optional(),
      ...sourceOptionsShape,
    })
    .default({}),
  prepare: z
    .array(oneOf({ filter: expression, sample, derive: z.record(z.string().min(1), expression) }, 'step'))
    .default([]),
  label: expression.optional(),
  task: z.enum(Object.keys(TASKS)).optional(),
  ...taskKeysIn('pipeline'),
  split: z.union([z.literal('none'), split], 'expected none or { train: 0.7, seed: 42 }').optional(),
  test: z.strictObject({ path: z.string().min(1), access }).optional(),
  features: columns.min(1).optional(),
  ignore: columns.default([]),
  stages: z.array(z.preprocess(withParams, oneOf(PARAM_SCHEMAS, 'stage'))).default([]),
  tune: z.union([z.literal('none'), tuneKeys], 'expected none, or settings such as { folds: 5 }').optional(),
  charts: chartsSchema.default([]),
  promote: promote.default('auto'),
});

export type PipelineKeys = z.output<typeof pipelineKeys>;
/** Bounds on metrics, and the `allow…` switches. */
export type PromoteConditions = Partial<Record<'min' | 'max', Record<string, number>>> &
  Record<string, unknown>;
export type PromotePolicy = Extract<PipelineKeys['promote'], string> | PromoteConditions;
export type Access = z.output<typeof access>;

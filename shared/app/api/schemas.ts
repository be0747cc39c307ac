// What requests must look like. The OpenAPI document is made from these.
import * as z from 'zod';
import { toDotPath } from 'zod/v4/core';
import { UserError } from '../../errors.ts';

const row = z.record(z.string(), z.unknown(), 'a row must be an object of column names and values').meta({
  id: 'Row',
  description:
    'Values by column name. A vector is a list of numbers, or { size, indices, values }. The field "a.b" of a struct may also be nested: { "a": { "b": 1 } }',
});

export const rowList = z.array(row);

/** MLflow's bodies, by their one key. */
export const ENVELOPES = {
  dataframe_records: rowList,
  instances: rowList,
  dataframe_split: z.object({ columns: z.array(z.string()), data: z.array(z.array(z.unknown())) }),
};

export const predictBody = z.union([
  row,
  rowList,
  ...Object.entries(ENVELOPES).map(([key, content]) => z.object({ [key]: content })),
]);

const versionText = z.string().regex(/^[1-9]\d{0,8}$/, 'a version is a whole number from 1');

export const predictQuery = z.object({
  version: versionText.optional().describe('Answer from this version instead of the live one'),
  explain: z
    .enum(['true', 'false'])
    .optional()
    .describe("Add each row's largest contributions to its margin"),
  interval: z
    .string()
    .optional()
    .describe(
      'Add a prediction interval at this level, between 0 and 1, such as 0.9. For a model that has intervals',
    ),
});

export const modelQuery = z.object({
  version: versionText.optional().describe('Describe this version instead of the live one'),
});

export const versionParam = z.object({ version: versionText });
export const runsQuery = z.object({
  pipeline: z.string().optional().describe('Only the runs of this pipeline'),
});
export const liveBody = z.strictObject({ version: z.int().min(1) });

/** Blob Storage's limit. */
const MAX_BLOCKS = 50_000;

export const uploadQuery = z.object({
  file: z
    .string("give the file's name")
    .max(200)
    .regex(
      /^[^/\\\p{Cc}]*[^/\\\p{Cc} .]$/u,
      "a file's name has no slash or control character, and ends in no dot or space",
    )
    .describe('Its name in data/{name}/'),
});
export const uploadParam = z.object({ upload: z.uuid('an upload is named by the answer that began it') });
export const blockParams = uploadParam.extend({
  block: z.string().regex(/^[0-4]?\d{1,4}$/, `a block is a whole number from 0 to ${MAX_BLOCKS - 1}`),
});
export const finishBody = z.strictObject({
  blocks: z.int().min(1).max(MAX_BLOCKS),
  replace: z
    .array(z.string())
    .optional()
    .describe('The files of data/{name}/ that this one takes the place of'),
});

export function check<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  what: string,
): z.output<Schema> {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  const index = path.find((part) => typeof part === 'number');
  const where = path.length > 0 ? ` at ${toDotPath(path)}` : '';
  throw new UserError(
    'bad-request',
    `${what} is wrong${where}: ${message}.`,
    index === undefined ? {} : { row: index + 1 },
  );
}

// The actions of a Delta log that bear on reading. The protocol has readers ignore all others.
import * as z from 'zod';

/** A checkpoint holds longs, and gives its maps as lists of pairs. */
const whole = z.union([z.int(), z.bigint().transform(Number)]);
const textMap = z.preprocess(
  (value) => (Array.isArray(value) ? value : Object.entries(value ?? {})),
  z.array(z.tuple([z.string(), z.string().nullable()])).transform((pairs) => new Map(pairs)),
);

const deletionVector = z.object({
  storageType: z.string(),
  pathOrInlineDv: z.string(),
  offset: whole.nullish(),
  sizeInBytes: whole,
  cardinality: whole,
});

const remove = z.object({ path: z.string(), deletionVector: deletionVector.nullish() });
const add = remove.extend({
  partitionValues: textMap,
  stats: z.string().nullish(),
  stats_parsed: z.unknown().optional(),
});

export const actionShape = z.object({
  add: add.nullish(),
  remove: remove.nullish(),
  metaData: z
    .object({
      format: z.object({ provider: z.string() }).nullish(),
      // Databricks may create a table before it has a schema.
      schemaString: z.string().nullish(),
      partitionColumns: z.array(z.string()).nullish(),
      configuration: textMap,
    })
    .nullish(),
  protocol: z.object({ minReaderVersion: whole, readerFeatures: z.array(z.string()).nullish() }).nullish(),
  sidecar: z.object({ path: z.string() }).nullish(),
});

export type Action = z.output<typeof actionShape>;
export type Add = z.output<typeof add>;
export type Descriptor = z.output<typeof deletionVector>;
export type Metadata = NonNullable<Action['metaData']>;
export type Protocol = NonNullable<Action['protocol']>;

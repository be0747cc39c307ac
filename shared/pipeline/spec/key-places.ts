// Where a schema takes each key, so that a misplaced one can be shown its place.
import * as z from 'zod';

/** Stands in a path for any entry of a list. */
export const ENTRY = 0;

export interface Place {
  key: string;
  /** The keys above it. */
  parents: (string | typeof ENTRY)[];
  schema: z.core.$ZodType;
}

export function placesIn(schema: z.core.$ZodType, parents: Place['parents'] = []): Place[] {
  if (schema instanceof z.ZodObject) {
    return Object.entries<z.core.$ZodType>(schema.shape).flatMap(([key, inner]) => [
      { key, parents, schema: inner },
      ...placesIn(inner, [...parents, key]),
    ]);
  }
  if (schema instanceof z.ZodArray) return placesIn(schema.element, [...parents, ENTRY]);
  return wrappedBy(schema).flatMap((inner) => placesIn(inner, parents));
}

function wrappedBy(schema: z.core.$ZodType): readonly z.core.$ZodType[] {
  if (schema instanceof z.ZodUnion) return schema.options;
  if (schema instanceof z.ZodPipe) return [schema.in, schema.out];
  return schema instanceof z.ZodOptional || schema instanceof z.ZodDefault ? [schema.unwrap()] : [];
}

export function isUnder({ parents }: Place, path: readonly PropertyKey[]): boolean {
  return (
    parents.length === path.length &&
    path.every((step, i) => parents[i] === (typeof step === 'number' ? ENTRY : step))
  );
}

/** As YAML on one line, such as `tune: { grid: { regParam: … } }`. */
export function showPlace({ key, parents }: Place): string {
  if (parents.length === 0) return `\`${key}: …\` at the top level`;
  const nested = parents.reduceRight<string>(
    (inner, parent) => (parent === ENTRY ? `[${inner}]` : `{ ${parent}: ${inner} }`),
    `{ ${key}: … }`,
  );
  return `\`${nested.slice(2, -2)}\``;
}

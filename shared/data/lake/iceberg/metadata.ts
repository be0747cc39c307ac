import { gunzipSync } from 'node:zlib';
import * as z from 'zod';
import { quote } from '../../../errors.ts';
import { LIMITS } from '../../../limits.ts';
import { columnType } from '../column-type.ts';
import type { TableSchema } from '../table.ts';
import type { TableFolder } from '../table-folder.ts';

const NEWEST_FORMAT_VERSION = 3;
/** A snapshot's id fills 64 bits, which JSON.parse would round. */
const SNAPSHOT_ID = /("(?:current-)?snapshot-id"\s*:\s*)(-?\d+)/g;

const fields = z.array(
  z.object({ id: z.int(), name: z.string(), type: z.unknown(), 'initial-default': z.unknown().optional() }),
);
const struct = z.object({ 'schema-id': z.int().optional(), fields });
const specFields = z.array(z.object({ transform: z.string(), 'source-id': z.int().optional() }));

/** The names that a column has in files without field ids. */
const nameMapping = z.array(
  z.object({ 'field-id': z.int().nullish(), names: z.array(z.string()), fields: z.unknown().optional() }),
);

/** Format 1 may have only the keys in the singular. */
const metadataShape = z.object({
  'format-version': z.int(),
  location: z.string(),
  'current-snapshot-id': z.string().nullish(),
  snapshots: z
    .array(z.object({ 'snapshot-id': z.string(), 'manifest-list': z.string().optional() }))
    .default([]),
  properties: z.object({ 'schema.name-mapping.default': z.string().optional() }).optional(),
  'current-schema-id': z.int().optional(),
  schemas: z.array(struct).default([]),
  schema: struct.optional(),
  'partition-specs': z.array(z.object({ 'spec-id': z.int(), fields: specFields })).default([]),
  'partition-spec': specFields.optional(),
});

export interface Metadata {
  /** Where the table was written, ending in a slash. Its files' paths start with this. */
  location: string;
  /** Absent until the first write. */
  snapshot?: { id: string; manifestList: string };
  schema: TableSchema;
  /** For each field of a partition spec, the id of the column that it repeats, if any. */
  identityColumns(spec: number): (number | undefined)[];
}

/** The newest in the folder. Only a catalog could say that an older one is current. */
export async function readMetadata(folder: TableFolder): Promise<Metadata> {
  const numberOf = (name: string) => Number.parseInt(name.replace(/^v/, ''), 10);
  const names = [...(await folder.listLog()).keys()].filter((name) => folder.format.commit.test(name));
  const [newest, next] = names.sort((a, b) => numberOf(b) - numberOf(a));
  if (next !== undefined && numberOf(next) === numberOf(newest))
    throw folder.unsupported(`a catalog to choose between ${newest} and ${next}`);
  const path = `metadata/${newest}`;
  const text = unpacked(folder, path, await folder.read(path)).replace(SNAPSHOT_ID, '$1"$2"');
  const metadata = folder.parseJson(metadataShape, text, path);
  if (metadata['format-version'] > NEWEST_FORMAT_VERSION)
    throw folder.unsupported(`format version ${metadata['format-version']}`);

  const schema =
    metadata.schemas.find((one) => one['schema-id'] === metadata['current-schema-id']) ?? metadata.schema;
  if (!schema) throw folder.damaged(`${path} has no current schema`);
  const id = metadata['current-snapshot-id'] ?? '-1';
  const manifestList = metadata.snapshots.find((one) => one['snapshot-id'] === id)?.['manifest-list'];
  if (id !== '-1' && manifestList === undefined)
    throw folder.damaged(`${path} has no manifest list for its current snapshot`);
  const mapping = metadata.properties?.['schema.name-mapping.default'] ?? '[]';
  return {
    location: metadata.location.replace(/\/?$/, '/'),
    snapshot: manifestList === undefined ? undefined : { id, manifestList },
    schema: columnsOf(folder, schema.fields, folder.parseJson(nameMapping, mapping, path)),
    identityColumns(id) {
      const spec =
        metadata['partition-specs'].find((one) => one['spec-id'] === id)?.fields ??
        metadata['partition-spec'];
      return (spec ?? []).map((field) => (field.transform === 'identity' ? field['source-id'] : undefined));
    },
  };
}

function unpacked(folder: TableFolder, path: string, bytes: Buffer): string {
  if (bytes[0] !== 0x1f) return bytes.toString();
  try {
    return gunzipSync(bytes, { maxOutputLength: LIMITS.recordBytes }).toString();
  } catch {
    throw folder.damaged(`${path} is not sound gzip`);
  }
}

function columnsOf(
  folder: TableFolder,
  given: z.output<typeof fields>,
  mapping: z.output<typeof nameMapping>,
): TableSchema {
  return given.map(({ id, name, type, 'initial-default': fallback }) => {
    if (fallback !== undefined && fallback !== null)
      throw folder.unsupported(`a default value for ${quote(name)} in its older files`);
    const mapped = mapping.find((entry) => entry['field-id'] === id);
    const nested = struct.safeParse(type).data;
    return {
      name,
      storedNames: mapped?.names ?? [name],
      id,
      type: columnType(type),
      fields: nested && columnsOf(folder, nested.fields, nameMapping.safeParse(mapped?.fields).data ?? []),
    };
  });
}

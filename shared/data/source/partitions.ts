// Hive partitions: a folder named `month=3` gives every row below it a column `month`. A table's log gives its own.
import { isUtf8 } from 'node:buffer';
import { quote, UserError } from '../../errors.ts';
import type { InputField } from '../formats/cells/field.ts';
import { declaredType } from '../formats/cells/options.ts';
import { scalarFields } from '../formats/source-field.ts';
import type { LakeFile } from '../lake/table.ts';
import { type ColumnBounds, mayMatch } from '../sql/bounds.ts';
import { castColumn } from '../sql/cast.ts';
import { parseExpression } from '../sql/parse.ts';
import { findField, isNull, nameKey, type ScalarColumn, type ScalarType } from '../table/column.ts';
import { stringColumn } from '../table/values.ts';
import { isNumeric, widen } from '../table/widen.ts';
import type { SourceFile, SourceRequest } from './plan.ts';

const NULL_PARTITION = '__HIVE_DEFAULT_PARTITION__';
const INT_LIMIT = 2 ** 31;

/** By `nameKey`. */
export type Partition = Map<string, { name: string; text: string | null; type?: ScalarType }>;

export interface Partitions {
  /** By `nameKey`, typed from the folders of all files, so that a filter never changes a type. */
  fields: Map<string, InputField>;
  /** The files that the filters leave. */
  kept: SourceFile[];
}

export function partitionOf({ relativePath, table }: LakeFile): Partition {
  const partition: Partition = new Map();
  for (const folder of (table?.root ?? relativePath).split('/').slice(0, -1)) {
    const equals = folder.indexOf('=');
    if (equals < 1) continue;
    const name = unescapeFolder(folder.slice(0, equals));
    const text = unescapeFolder(folder.slice(equals + 1));
    partition.set(nameKey(name), { name, text: text === NULL_PARTITION || text === '' ? null : text });
  }
  for (const value of table?.partition ?? []) partition.set(nameKey(value.name), value);
  return partition;
}

export function partitionValue(text: string | null, type: ScalarType): ScalarColumn {
  return castColumn(stringColumn([text]), type);
}

export function readPartitions(request: SourceRequest): Partitions {
  const partitions = request.files.map(partitionOf);
  const fields = partitionFields(partitions, request);
  const filters = request.filters.map(parseExpression);
  // Any other file could change a column's type, and with it the order of its values.
  const isOneTable = request.files.every(({ table }) => table?.schema === request.files[0].table?.schema);
  const kept = request.files.filter((file, i) => {
    const statistics = isOneTable ? file.statistics : undefined;
    function boundsOf(name: string): ColumnBounds | undefined {
      if (partitions[i].has(nameKey(name))) return partitionBounds(partitions[i], fields.get(nameKey(name)));
      const bounds = statistics?.bounds.get(nameKey(name));
      return bounds && boundsAs(bounds, declaredType(name, request.options) ?? bounds.type);
    }
    return (
      file.role !== 'train' ||
      (partitions[i].size === 0 && !statistics) ||
      filters.every((filter) => mayMatch(filter, boundsOf))
    );
  });
  return { fields, kept };
}

export function partitionBounds(
  partition: Partition,
  field: InputField | undefined,
): ColumnBounds | undefined {
  const entry = field && partition.get(nameKey(field.name));
  if (!entry) return undefined;
  const column = partitionValue(entry.text, field.type);
  if (isNull(column, 0)) return { type: field.type, hasNulls: true };
  const value = column.type === 'string' ? column.dictionary.get(column.codes[0]) : column.values[0];
  return Number.isNaN(value) ? undefined : { type: field.type, min: value, max: value, hasNulls: false };
}

/** Statistics describe the stored values. They say nothing of those values cast: as text, 9 comes after 10. */
export function boundsAs(bounds: ColumnBounds, type: ScalarType): ColumnBounds | undefined {
  if (bounds.type === type) return bounds;
  return isNumeric(type) && widen([bounds.type, type]) === type ? { ...bounds, type } : undefined;
}

export function refuseUnfitPartition(
  file: SourceFile,
  text: string | null,
  { name, type }: InputField,
): void {
  if (text === null || !isNull(partitionValue(text, type), 0)) return;
  throw new UserError(
    'unreadable-value',
    `${file.relativePath}: its folder gives ${quote(name)} the value ${quote(text)}, which is no ${type}. Rename the folder, or change the column's type in source.types.`,
    { file: file.relativePath, column: name },
  );
}

function partitionFields(
  partitions: Partition[],
  { options, known = [] }: SourceRequest,
): Map<string, InputField> {
  const found = new Map<string, { name: string; texts: Set<string>; types: Set<ScalarType> }>();
  for (const [key, { name, text, type }] of partitions.flatMap((partition) => [...partition])) {
    const column = found.get(key) ?? { name, texts: new Set(), types: new Set() };
    // A long that a double would round is text, whatever the log says.
    if (text !== null && (!type || type === 'long')) column.texts.add(text);
    if (type) column.types.add(type);
    found.set(key, column);
  }
  return new Map(
    Array.from(found, ([key, { name, texts, types }]) => {
      const type =
        findField(scalarFields(known), name)?.type ??
        declaredType(name, options) ??
        widen([...types, ...Array.from(texts, typeOf)]);
      return [key, { name, type }];
    }),
  );
}

/** As in Spark, and unlike a cell of CSV, `03` is a number. */
function typeOf(text: string): ScalarType {
  if (/^-?\d+$/.test(text)) {
    if (!Number.isSafeInteger(Number(text))) return 'string';
    return Math.abs(Number(text)) < INT_LIMIT ? 'int' : 'long';
  }
  if (/^-?\d+\.\d+(E-?\d+)?$/.test(text)) return 'double';
  const time = /^\d{4}-\d\d-\d\d( \d\d:\d\d:\d\d(\.\d+)?)?$/.exec(text);
  const type = time?.[1] ? 'timestamp' : 'date';
  return time && !isNull(partitionValue(text, type), 0) ? type : 'string';
}

/** A percent sign that begins no escape is itself. Spark escapes only ASCII, PyArrow all of UTF-8. */
function unescapeFolder(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (escapes) => {
    const bytes = Buffer.from(escapes.replaceAll('%', ''), 'hex');
    return bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
  });
}

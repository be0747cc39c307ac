// A wrong bound loses rows silently, so whatever the log may have cut short is widened or left out.
import type { ColumnBounds } from '../../sql/bounds.ts';
import { castColumn } from '../../sql/cast.ts';
import { isNull, type NumberColumn, nameKey, type ScalarType } from '../../table/column.ts';
import { stringColumn } from '../../table/values.ts';
import type { FileStatistics } from '../table.ts';
import type { Add } from './actions.ts';
import type { DeltaColumn } from './schema.ts';

const LAST_CHARACTER = '\u{10ffff}';
const MILLISECOND = 1000;

interface Leaf {
  key: string;
  type: ScalarType;
  physicalPath: string[];
}

/** Reads those of the named columns from each file's entry. */
export function statisticsReader(
  schema: DeltaColumn[],
  columns: readonly string[],
): (add: Add) => FileStatistics {
  const keys = new Set(columns.map(nameKey));
  const leaves = leavesOf(schema, '', []).filter(({ key }) => keys.has(key));
  return (add) => {
    const statistics = add.stats ? parseOrNothing(add.stats) : add.stats_parsed;
    const bounds = new Map<string, ColumnBounds>();
    for (const { key, type, physicalPath } of leaves) {
      const [min, max] = ['minValues', 'maxValues'].map((end) =>
        boundOf(at(statistics, [end, ...physicalPath]), type),
      );
      if (min === undefined || max === undefined || min > max) continue;
      const hasNulls = numberOf(at(statistics, ['nullCount', ...physicalPath])) !== 0;
      bounds.set(key, { type, min, max: widenedMax(max, type), hasNulls });
    }
    const rows = numberOf(at(statistics, ['numRecords']));
    return { rows: rows === undefined ? undefined : rows - (add.deletionVector?.cardinality ?? 0), bounds };
  };
}

function leavesOf(columns: DeltaColumn[], prefix: string, above: string[]): Leaf[] {
  return columns.flatMap(({ name, physicalName, type, fields, hasLossyStatistics }) => {
    const physicalPath = [...above, physicalName];
    if (fields) return leavesOf(fields, `${prefix}${name}.`, physicalPath);
    return type && !hasLossyStatistics ? [{ key: nameKey(prefix + name), type, physicalPath }] : [];
  });
}

/** Text is cut to a prefix, and timestamps to milliseconds. */
function widenedMax(max: number | string, type: ScalarType): number | string {
  if (typeof max === 'string') return max + LAST_CHARACTER;
  return type === 'timestamp' ? max + MILLISECOND : max;
}

/** Times count only as JSON gives them: a checkpoint's struct may hold INT96, which parquet-wasm misreads. */
function boundOf(value: unknown, type: ScalarType): number | string | undefined {
  if (type === 'string') return typeof value === 'string' ? value : undefined;
  if (type === 'date' || type === 'timestamp') {
    if (typeof value !== 'string') return undefined;
    const time = castColumn(stringColumn([value]), type) as NumberColumn;
    return isNull(time, 0) ? undefined : time.values[0];
  }
  const number = numberOf(value);
  if (number === undefined || (type === 'long' && !Number.isSafeInteger(number))) return undefined;
  return type === 'float' ? Math.fround(number) : number;
}

function numberOf(value: unknown): number | undefined {
  return typeof value === 'bigint' || Number.isFinite(value) ? Number(value) : undefined;
}

function at(value: unknown, path: string[]): unknown {
  return path.reduce((inner, key) => (inner instanceof Object ? Reflect.get(inner, key) : undefined), value);
}

/** Spark writes NaN bare. Without statistics a file is simply read. */
function parseOrNothing(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

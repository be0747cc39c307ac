import { sum } from '../../sum.ts';
import {
  type Column,
  isNumberColumn,
  NULL_CODE,
  type NumberColumn,
  type ScalarColumn,
  type StringColumn,
  type VectorColumn,
} from './column.ts';
import { Dictionary } from './dictionary.ts';
import { Table } from './table.ts';

/** Stacks tables that have the same scalar or vector columns. */
export function concatTables(tables: readonly Table[]): Table {
  if (tables.length === 1) return tables[0];
  return new Table(
    sum(tables.map((table) => table.rows)),
    tables[0].names.map((name) => {
      const parts = tables.map((table) => table.column(name));
      return [
        name,
        parts.every((part) => part.type === 'vector') ? concatVectors(parts) : concatColumns(parts),
      ];
    }),
  );
}

export function concatColumns(parts: readonly Column[]): ScalarColumn {
  if (parts.every((part) => part.type === 'string')) return concatStrings(parts);
  if (parts.every(isNumberColumn)) return concatNumbers(parts);
  throw new Error(`Cannot stack columns of types ${parts.map((part) => part.type).join(', ')}`);
}

function concatNumbers(parts: readonly NumberColumn[]): NumberColumn {
  const values = new Float64Array(sum(parts.map((part) => part.values.length)));
  const nulls = parts.some((part) => part.nulls) ? new Uint8Array(values.length) : undefined;
  let row = 0;
  for (const part of parts) {
    values.set(part.values, row);
    if (part.nulls) nulls?.set(part.nulls, row);
    row += part.values.length;
  }
  return { type: parts[0].type, values, nulls };
}

function concatVectors(parts: readonly VectorColumn[]): VectorColumn {
  const rows = sum(parts.map((part) => part.offsets.length - 1));
  const offsets = new Uint32Array(rows + 1);
  const indices = new Int32Array(sum(parts.map((part) => part.indices.length)));
  const values = new Float64Array(indices.length);
  const nulls = parts.some((part) => part.nulls) ? new Uint8Array(rows) : undefined;
  let row = 0;
  for (const part of parts) {
    const start = offsets[row];
    indices.set(part.indices, start);
    values.set(part.values, start);
    if (part.nulls) nulls?.set(part.nulls, row);
    for (const end of part.offsets.subarray(1)) offsets[++row] = start + end;
  }
  return { type: 'vector', size: parts[0].size, offsets, indices, values, ...(nulls && { nulls }) };
}

function concatStrings(parts: readonly StringColumn[]): StringColumn {
  const entries = parts.map((part) => part.dictionary.utf8());
  const codes = new Int32Array(sum(parts.map((part) => part.codes.length)));
  const offsets = new Uint32Array(sum(parts.map((part) => part.dictionary.size)) + 1);
  const bytes = new Uint8Array(
    sum(entries.map((entry) => entry.offsets[entry.offsets.length - 1] - entry.offsets[0])),
  );
  let row = 0;
  let firstCode = 0;
  parts.forEach(({ codes: partCodes, dictionary: { size } }, part) => {
    const from = entries[part];
    const firstByte = offsets[firstCode];
    for (let i = 0; i < partCodes.length; i++) {
      codes[row++] = partCodes[i] === NULL_CODE ? NULL_CODE : firstCode + partCodes[i];
    }
    for (let i = 1; i <= size; i++) offsets[firstCode + i] = firstByte + from.offsets[i] - from.offsets[0];
    bytes.set(from.bytes.subarray(from.offsets[0], from.offsets[size]), firstByte);
    firstCode += size;
  });
  return { type: 'string', codes, dictionary: Dictionary.ofUtf8({ bytes, offsets }) };
}

// A chunk as a file of its own, with one unannotated column, whose pages mean what they did in their own file.

import {
  binary,
  Column,
  type DataType,
  dictionary,
  int32,
  struct,
  tableFromColumns,
} from '@uwdata/flechette';
import { asBuffer } from '../../../bytes.ts';
import { arrowStream } from './arrow.ts';
import { type FetchedChunk, layOutRowGroup } from './chunks.ts';
import { fileEnding, keyValue } from './footer.ts';
import {
  ARROW_SCHEMA,
  CONVERTED,
  DETAILS,
  ELEMENT,
  FILE,
  MAGIC,
  PHYSICAL_TYPES,
  REPETITION,
} from './format.ts';
import type { Leaf, ListLeaf } from './schema.ts';
import { i32, i64, list, Struct, text } from './thrift.ts';

/** Text that takes fewer bytes a row is short or repeats itself, and is worth a dictionary. */
const DICTIONARY_BYTES_A_ROW = 32;
const NAME = 'value';

/** How many structs lie around the column in its lone file: one for each level but the column's own. */
export function structsAround(column: Leaf | ListLeaf): number {
  return Math.max(0, ('listLevel' in column ? column.listLevel : column.level) - 1);
}

export function loneFile(column: Leaf | ListLeaf, { chunk, bytes, rows }: FetchedChunk): Uint8Array {
  const physicalType = column.physical === 'int96' ? 'fixed' : column.physical;
  const physical = i32(PHYSICAL_TYPES.indexOf(physicalType));
  const isList = 'listLevel' in column;
  const leaf = Struct.of([
    [ELEMENT.physical, physical],
    [ELEMENT.width, physicalType === 'fixed' ? i32(column.width) : undefined],
    [ELEMENT.repetition, i32(repetitionAt(isList ? column.level - column.listLevel - 1 : column.level))],
    [ELEMENT.name, text(NAME)],
  ]);
  const path = [
    ...Array.from({ length: structsAround(column) }, () => group(REPETITION.optional)),
    ...(isList ? [group(repetitionAt(column.listLevel), CONVERTED.list), group(REPETITION.repeated)] : []),
    leaf,
  ];
  const details = chunk.details.with([
    [DETAILS.physical, physical],
    [DETAILS.path, list(path.map(() => text(NAME)))],
    [DETAILS.statistics, undefined],
  ]);
  const isText = physicalType === 'bytes' && column.meaning.kind !== 'decimal';
  const wantsDictionary = isText && chunk.uncompressedBytes < DICTIONARY_BYTES_A_ROW * rows;
  const footer = Struct.of([
    [FILE.version, i32(1)],
    [FILE.schema, list([group(), ...path])],
    [FILE.rows, i64(rows)],
    [FILE.rowGroups, list([layOutRowGroup([{ ...chunk, details }], rows, MAGIC.length).group])],
    [FILE.keyValues, wantsDictionary ? list([dictionaryHint(structsAround(column))]) : undefined],
  ]);
  return Buffer.concat([MAGIC, bytes, fileEnding(footer)]);
}

const repetitionAt = (level: number) => (level > 0 ? REPETITION.optional : REPETITION.required);

function group(repetition?: number, converted?: number): Struct {
  return Struct.of([
    [ELEMENT.repetition, repetition === undefined ? undefined : i32(repetition)],
    [ELEMENT.name, text(NAME)],
    [ELEMENT.children, i32(1)],
    [ELEMENT.converted, converted === undefined ? undefined : i32(converted)],
  ]);
}

const hints: Struct[] = [];

/** An Arrow schema that makes the library keep a chunk's dictionary, or build one where it has none. */
function dictionaryHint(structs: number): Struct {
  if (!hints[structs]) {
    let type: DataType = dictionary(binary(), int32(), false, 0);
    for (let depth = 0; depth < structs; depth++) type = struct({ [NAME]: type });
    const empty = tableFromColumns({ [NAME]: new Column([], type) });
    hints[structs] = keyValue(ARROW_SCHEMA, asBuffer(arrowStream(empty)).toString('base64'));
  }
  return hints[structs];
}

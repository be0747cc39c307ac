// Text in JSON or in a sheet is read as it would be in CSV. A number there is one already: no decimal comma or
// unit of the text around it may change it.
import { isNumberColumn, type ScalarColumn } from '../../table/column.ts';
import { MICROS_PER_DAY } from '../../table/values.ts';
import type { Cells } from '../cells/cells.ts';
import { type Evidence, gatherEvidence, mergeEvidence } from '../cells/evidence.ts';
import type { InputField } from '../cells/field.ts';
import type { CellOptions } from '../cells/options.ts';
import { trimEnd, trimStart } from '../cells/padding.ts';
import { readCells } from '../cells/read.ts';
import { FRACTION, POINT, POINT_OR_GROUP } from '../cells/traits.ts';
import { NUMBER, UNCALCULATED } from './encoding.ts';
import { DAYS_FROM_1900_TO_1904 } from './origin.ts';
import type { TypedCells } from './scan.ts';

const isNumber = (kind: number) => kind === NUMBER || kind === UNCALCULATED;

/** In a file that is scored, numbers say nothing of the decimal mark of its text, so the model's applies. */
export function typedEvidence(
  cells: TypedCells,
  name: string,
  options: CellOptions,
  isScoring = false,
): Evidence {
  if (!cells.kinds.some(isNumber)) return gatherEvidence(cells, name, options);
  const numbers = gatherEvidence(only(cells, true), name, options);
  const marks = POINT | POINT_OR_GROUP;
  for (const example of numbers.examples) {
    if (example.traits & marks)
      example.traits = (example.traits & ~marks) | FRACTION | (isScoring ? 0 : POINT);
  }
  return mergeEvidence([{ ...numbers, groupable: 0 }, gatherEvidence(only(cells, false), name, options)]);
}

export function readTypedCells(cells: TypedCells, field: InputField): ReturnType<typeof readCells> {
  const { decimal, unit, ...plain } = field.reading ?? {};
  if ((decimal !== ',' && !unit) || !cells.kinds.some(isNumber)) return readCells(cells, field);
  const texts = readCells(only(cells, false), field);
  const numbers = readCells(only(cells, true), { ...field, reading: plain });
  if (!isNumberColumn(texts.column) || !isNumberColumn(numbers.column)) return readCells(cells, field);

  const { values, nulls } = texts.column;
  for (let row = 0; row < values.length; row++) {
    if (!isNumber(cells.kinds[row])) continue;
    values[row] = numbers.column.values[row];
    if (nulls) nulls[row] = numbers.column.nulls?.[row] ?? 0;
  }
  const unreadable = [...texts.unreadable, ...numbers.unreadable].sort((a, b) => a - b);
  return { column: texts.column, unreadable };
}

/** Day numbers are read as counting from 1900, as in CSV. This corrects those of a sheet that counts from 1904. */
export function countFrom1904({ kinds }: TypedCells, column: ScalarColumn): void {
  if (column.type !== 'date' && column.type !== 'timestamp') return;
  const shift = DAYS_FROM_1900_TO_1904 * (column.type === 'date' ? 1 : MICROS_PER_DAY);
  for (let row = 0; row < kinds.length; row++) if (kinds[row] === NUMBER) column.values[row] += shift;
}

/** For `source.trim`. */
export function trimCells({ bytes, starts, ends }: Cells): void {
  for (let row = 0; row < starts.length; row++) {
    starts[row] = trimStart(bytes, starts[row], ends[row]);
    ends[row] = trimEnd(bytes, starts[row], ends[row]);
  }
}

/** The numbers, or the rest, with the other cells empty. */
function only({ bytes, starts, ends, kinds }: TypedCells, numbers: boolean): Cells {
  const kept = ends.slice();
  for (let row = 0; row < kept.length; row++) if (isNumber(kinds[row]) !== numbers) kept[row] = starts[row];
  return { bytes, starts, ends: kept };
}

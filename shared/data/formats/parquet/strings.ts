import { isUtf8 } from 'node:buffer';
import { LIMITS, MIB } from '../../../limits.ts';
import { NULL_CODE, type StringColumn } from '../../table/column.ts';
import { Dictionary } from '../../table/dictionary.ts';
import { formatValues } from './as-text.ts';
import { type ColumnPlace, columnFault, damagedFile } from './faults.ts';
import type { FlatColumn } from './schema.ts';
import { isValid, type StoredValues, storedWords } from './stored-values.ts';

export const NOT_TEXT = 'holds binary data that is not UTF-8 text. Leave it out, or write it as text';

/** Text as it is, and exact text for integers, decimals, times of day and UUIDs. */
export function toStrings(stored: StoredValues, column: FlatColumn, place: ColumnPlace): StringColumn {
  if (column.meaning.kind === 'text' || column.meaning.kind === 'binary') {
    const dictionary = copyEntries(stored.entries ?? stored, column.width, place);
    return { type: 'string', codes: copyCodes(stored, dictionary.size, place), dictionary };
  }
  return formatValues(stored, column);
}

function copyCodes(stored: StoredValues, size: number, place: ColumnPlace): Int32Array {
  const { length, validity } = stored;
  const indices = stored.entries && storedWords(stored);
  const codes = new Int32Array(length);
  for (let row = 0; row < length; row++) {
    const code = indices ? indices[row] : row;
    if (!isValid(validity, row)) codes[row] = NULL_CODE;
    else if (code >>> 0 < size) codes[row] = code;
    else throw damagedFile(place.file, 'a value is missing from its dictionary');
  }
  return codes;
}

function copyEntries(stored: StoredValues, width: number, place: ColumnPlace): Dictionary {
  const bytes = stored.data.slice();
  const offsets = stored.offsets?.slice() ?? new Uint32Array(stored.length + 1).map((_, row) => row * width);
  let splitsCharacter = false;
  for (let entry = 0; entry < stored.length; entry++) {
    const start = offsets[entry];
    const end = offsets[entry + 1];
    if (end - start > LIMITS.fieldBytes) {
      const problem = `holds a value of more than ${LIMITS.fieldBytes / MIB} MiB. Leave it out, or shorten its values.`;
      throw columnFault('field-too-large', place, problem);
    }
    // A null's slot of fixed width holds stray bytes.
    if (!isValid(stored.validity, entry)) bytes.fill(0, start, end);
    if (start < end && (bytes[start] & 0xc0) === 0x80) splitsCharacter = true;
  }
  if (splitsCharacter || !isUtf8(bytes)) throw columnFault('unreadable-column', place, `${NOT_TEXT}.`);
  return Dictionary.ofUtf8({ bytes, offsets });
}

import { decodeUnicode } from '../../data/formats/unicode.ts';
import { UserError } from '../../errors.ts';
import type { Row } from '../../model/predictor.ts';

const ENVELOPE_KEYS = ['dataframe_records', 'instances', 'dataframe_split'];

export function parseJson(bytes: Uint8Array): unknown {
  const text = decodeUnicode(bytes);
  try {
    return JSON.parse(text ?? '');
  } catch (error) {
    const cause =
      text === undefined ? 'it is not UTF-8' : text === '' ? 'it is empty' : (error as Error).message;
    throw new UserError(
      'bad-request',
      `The body is not JSON (${cause}). Send UTF-8 JSON, or CSV as text/csv.`,
    );
  }
}

/** The rows of a body that needs no schema to check it: one row, or a list of rows. */
export function plainRows(body: unknown): Row[] | undefined {
  if (Array.isArray(body)) return body.every(isRow) ? body : undefined;
  return isRow(body) && !ENVELOPE_KEYS.some((key) => Object.hasOwn(body, key)) ? [body] : undefined;
}

function isRow(value: unknown): value is Row {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

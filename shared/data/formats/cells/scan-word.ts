import { isCapital } from './ascii.ts';
import { Spellings } from './spellings.ts';
import { PLACE_CODE, PROSE, WORD } from './traits.ts';

const LONGEST_CODE = 16;
const REGIONS = new Spellings(['EMEA', 'APAC', 'LATAM']);
const ANSWERS = new Spellings(['NA', 'NO', 'OK']);

/** The traits of a trimmed cell as text. */
export function wordTraits(bytes: Uint8Array, start: number, end: number): number {
  if (end - start > LONGEST_CODE) return WORD | PROSE;
  const twoCapitals = end - start === 2 && isCapital(bytes[start]) && isCapital(bytes[start + 1]);
  const place = twoCapitals ? !ANSWERS.has(bytes, start, end) : REGIONS.has(bytes, start, end);
  return place ? WORD | PLACE_CODE : WORD;
}

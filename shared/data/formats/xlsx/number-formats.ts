// A sheet keeps dates, times and zero-padded codes as numbers. Only a cell's format tells them from quantities.
import { format, getFormatDateInfo, getFormatFromId, isDateFormat, isValidFormat } from 'numfmt';
import { LIMITS } from '../../../limits.ts';
import type { ZipEntry } from '../archive/zip.ts';
import { DAYS_FROM_1900_TO_1904 } from '../rows/origin.ts';
import { decodeEntities, parseWhole } from './xml.ts';

/** The text that a number stands for, or nothing if it is only a number. */
export type NumberFormat = (value: number) => string | undefined;

const DAY_MILLISECONDS = 86_400_000;
const SERIAL_OF_1970 = 25_569;
/** Excel counts a 29 February 1900, which never was. */
const PHANTOM_LEAP_DAY = 60;
/** The years 1 to 9999. */
const [FIRST_SERIAL, SERIALS_END] = [-693_593, 2_958_466];
/** Postal codes, account and phone numbers: `00000`, `00000\-0000`, `"A"000`. */
const PADDED = /^(0|[-() ]|\\.|"[^"]*")+$/;
const LONGEST_PATTERN = 255;

export async function readNumberFormats(
  file: string,
  part: ZipEntry | undefined,
  is1904: boolean,
): Promise<(NumberFormat | undefined)[]> {
  if (!part) return [];
  const patterns = new Map<number, string>();
  const ids: number[] = [];
  let list = '';
  await parseWhole(file, part, LIMITS.workbookPartBytes, {
    open(name, attributes) {
      if (name === 'xf' && list === 'cellXfs') ids.push(Number(attributes().numFmtId ?? 0));
      else if (name === 'numFmt' && list === 'numFmts') {
        const { numFmtId, formatCode = '' } = attributes();
        patterns.set(Number(numFmtId), decodeEntities(formatCode));
      } else if (name === 'cellXfs' || name === 'numFmts') list = name;
    },
    close(name) {
      if (name === list) list = '';
    },
  });
  const formats = new Map(
    Array.from(new Set(ids), (id) => [id, formatOf(patterns.get(id) ?? getFormatFromId(id), is1904)]),
  );
  return ids.map((id) => formats.get(id));
}

function formatOf(pattern: string, is1904: boolean): NumberFormat | undefined {
  if (pattern.length > LONGEST_PATTERN) return undefined;
  const codes = pattern.replace(/\\.|"[^"]*"/g, '');
  // Libraries write patterns that Excel would not, such as microseconds.
  if (!isValidFormat(pattern)) return /yy|mmm|dd/i.test(codes) ? (serial) => date(serial, is1904) : undefined;
  if (PADDED.test(pattern) && /0.*0/.test(codes))
    return (value) => (Number.isSafeInteger(value) && value >= 0 ? format(pattern, value) : undefined);
  if (!isDateFormat(pattern)) return undefined;
  const { year, day, hours, seconds } = getFormatDateInfo(pattern);
  if (/\[(h+|m+|s+)\]/i.test(pattern)) return duration;
  const showsOnlyTime = !year && !day && (hours || seconds);
  return (serial) => (showsOnlyTime && Math.abs(serial) < 1 ? duration(serial) : date(serial, is1904));
}

/** With its time unless that is midnight, to the millisecond, which is all that a serial number holds. */
function date(serial: number, is1904: boolean): string | undefined {
  const isEarly = !is1904 && serial >= 1 && serial < PHANTOM_LEAP_DAY;
  const days = serial + (is1904 ? DAYS_FROM_1900_TO_1904 : 0) + (isEarly ? 1 : 0);
  if (days < FIRST_SERIAL || days >= SERIALS_END) return undefined;
  const iso = new Date(Math.round((days - SERIAL_OF_1970) * DAY_MILLISECONDS)).toISOString();
  return iso.replace(/(T00:00:00)?\.000Z|Z/, '').replace('T', ' ');
}

function duration(days: number): string | undefined {
  if (Math.abs(days) >= SERIALS_END) return undefined;
  const milliseconds = Math.round(Math.abs(days) * DAY_MILLISECONDS);
  const hours = String(Math.floor(milliseconds / 3_600_000)).padStart(2, '0');
  const rest = new Date(milliseconds).toISOString().replace(/^.*T\d\d|(\.000)?Z$/g, '');
  return `${days < 0 ? '-' : ''}${hours}${rest}`;
}

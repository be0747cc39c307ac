// A file's format is told from its first bytes. Its name is often wrong, and is never asked.
import { asBuffer } from '../../bytes.ts';
import { UserError } from '../../errors.ts';

export type Compression = 'gzip' | 'zip' | 'zstd';
/** A workbook is a zip archive, and is told from others by its entries. */
export type FileFormat = 'parquet' | Compression | 'text';

const SIGNATURE_BYTES = 512;
const SAMPLED_BYTES = 4096;
/** Random bytes hold four times this share of the control characters that text has no use for. */
const BINARY_SHARE = 0.02;
const FEWEST_BINARY_BYTES = 8;

const UNPACK = 'Unpack it, or compress it with gzip, zip or zstd.';
const CONVERT = 'Convert it to CSV, JSON Lines or Parquet.';
export const SAVE_SHEET = 'Save it as .xlsx without a password, or the sheet as CSV.';

/** A frame, or a skippable one such as pzstd begins with. */
const ZSTD = /^(28b52ffd|5.2a4d18......00)/;
const ZIP = /^504b(0304|0506|0708504b)/;

const SIGNATURES: [hexadecimal: RegExp, what: string, fix: string][] = [
  [/^504b0304.{52}6d696d6574797065/, 'an OpenDocument file', SAVE_SHEET],
  [/^d0cf11e0/, 'an Excel 97 workbook (.xls) or an encrypted one', SAVE_SHEET],
  [/^425a683.314159/, 'compressed with bzip2', UNPACK],
  [/^fd377a585a00/, 'compressed with xz', UNPACK],
  [/^04224d18/, 'compressed with LZ4', UNPACK],
  [/^377abcaf271c/, 'a 7-Zip archive', UNPACK],
  [/^526172211a07/, 'a RAR archive', UNPACK],
  [/^.{514}7573746172(00|202000)/, 'a tar archive', UNPACK],
  [/^4f626a01/, 'an Avro file', CONVERT],
  [/^4f5243[01][0-8]/, 'an ORC file', CONVERT],
  [/^4152524f573100/, 'an Arrow file', CONVERT],
  [/^53514c69746520666f726d6174203300/, 'an SQLite database', CONVERT],
  [/^255044462d/, 'a PDF document', CONVERT],
  [/^(89504e47|ffd8ff)/, 'an image', CONVERT],
];

/** Each takes more than a bracket, since a CSV header may begin `[id],`. Faulty JSON is still JSON, and refused as that. */
const JSON_STARTS = [
  // An object or a list of them, perhaps below a comment or a code fence.
  /^\s*((\/\/|#|```).*[\r\n]\s*)?(\[\s*)?\{\s*(("[^"\n]*"|'[^'\n]*')\s*:|\}\s*(,\s*\{|[\]{]|$))/,
  /^\s*\[\s*(\{\s*"|\[|\]\s*$)/,
  // A list of values.
  /^\s*\[\s*(("[^"\n]*"|-?\d[\d.eE+-]*|true|false|null)\s*,\s*)+("[^"\n]*"|[\w.+-]+)\s*\] *([\r\n]|$)/,
  // Lines of which the first has lost its start.
  /^.*\}\r?\n\{\s*"[^"\n]*"\s*:/,
];

const TEXT_FORMATS: [start: RegExp, what: string, fix: string][] = [
  [/^\s*<(\?xml|!doctype|html|table)\b/i, 'XML or HTML', CONVERT],
  [/^version https:\/\/git-lfs\./, 'a Git LFS pointer', 'Fetch the real file with git lfs pull.'],
];

/** Throws for a binary format that it knows and that is not read. */
export function detectFormat(name: string, head: Uint8Array): FileFormat {
  const signature = asBuffer(head).toString('hex', 0, SIGNATURE_BYTES);
  if (signature.startsWith('1f8b')) return 'gzip';
  // PAR1, or PARE if encrypted, unless the letters only begin a column's name.
  if (
    /^504152(31|45)/.test(signature) &&
    (head.length <= 4 || head.subarray(0, SAMPLED_BYTES).some(isBinary))
  ) {
    return 'parquet';
  }
  refuseMatch(name, signature, SIGNATURES);
  if (ZSTD.test(signature)) return 'zstd';
  return ZIP.test(signature) ? 'zip' : 'text';
}

/** Without its zeros and its mark, the ASCII of UTF-16 and UTF-32 reads as in any other encoding. */
export function asciiOf(head: Uint8Array): string {
  return asBuffer(head)
    .toString('latin1')
    .replaceAll('\0', '')
    .replace(/^[\x80-\xff]+/, '');
}

/** Takes the first bytes of a text in any encoding. */
export function isJson(head: Uint8Array): boolean {
  const start = asciiOf(head.subarray(0, SAMPLED_BYTES));
  return JSON_STARTS.some((pattern) => pattern.test(start));
}

/** Takes the first bytes of a text, once its encoding writes ASCII as ASCII. */
export function refuseUnlessDelimitedText(name: string, head: Uint8Array): void {
  const sample = head.subarray(0, SAMPLED_BYTES);
  let binary = 0;
  for (let i = 0; i < sample.length; i++) if (isBinary(sample[i])) binary++;
  const startsAsText = /^[^\0\r\n]*[,;\t|][^\0\r\n]*[\r\n]/;
  const start = asBuffer(sample).toString('latin1');
  // Fixed-width exports pad their values with NUL, but not their header.
  const padding = binary > 0 && startsAsText.test(start) ? start.split('\0').length - 1 : 0;
  if (
    binary - padding >=
    Math.max(Math.min(FEWEST_BINARY_BYTES, sample.length / 4), sample.length * BINARY_SHARE, 1)
  ) {
    throw unsupportedFormat(name, 'binary data', `${CONVERT} If it is text, give its source.encoding.`);
  }
  refuseMatch(name, start, TEXT_FORMATS);
  if (isJson(sample)) {
    const message = `${name} is JSON, not CSV. Send it as application/json.`;
    throw new UserError('unsupported-format', message, { file: name });
  }
}

export function unsupportedFormat(name: string, what: string, fix: string): UserError {
  return new UserError('unsupported-format', `${name} is ${what}, which can't be read. ${fix}`, {
    file: name,
  });
}

export function encryptedZip(name: string): UserError {
  return unsupportedFormat(name, 'an encrypted zip archive', 'Unpack it, or zip it without a password.');
}

export function damagedGzip(name: string): UserError {
  return damagedArchive(name, 'gzip');
}

export function damagedArchive(name: string, compression: Compression): UserError {
  const fix = compression === 'zip' ? 'Save or compress it' : 'Compress';
  const what = compression === 'zip' ? 'a zip archive or a workbook' : compression;
  const message = `${name} is ${what} that is damaged or cut short. ${fix} and send it again.`;
  return new UserError('damaged-file', message, { file: name });
}

function refuseMatch(name: string, text: string, formats: [RegExp, string, string][]): void {
  for (const [pattern, what, fix] of formats) {
    if (pattern.test(text)) throw unsupportedFormat(name, what, fix);
  }
}

/** Hive's separator (1), white space, Ctrl-Z, escape and the ASCII separators (28 to 31) occur in text. */
function isBinary(byte: number): boolean {
  return byte < 0x1a && byte !== 1 && (byte < 0x09 || byte > 0x0d);
}

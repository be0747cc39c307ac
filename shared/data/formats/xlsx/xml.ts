// A workbook's parts as events. saxen expands no entities of a document's own, so those can't make a bomb.

import { Parser } from 'saxen';
import { asBuffer } from '../../../bytes.ts';
import { UserError } from '../../../errors.ts';
import { LIMITS } from '../../../limits.ts';
import { inUnits } from '../archive/size-limit.ts';
import type { ZipEntry } from '../archive/zip.ts';
import { type Chunks, regroup } from '../chunks.ts';
import { damagedArchive } from '../detect.ts';

const CHUNK_BYTES = 64 * 1024;
/** A cell of the longest text, with each character written as an entity, has room in this. */
const LONGEST_TOKEN = 8 * LIMITS.sheetCellBytes;
const DEEPEST = 64;
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
const LAST_CODE_POINT = 0x10ffff;

export type Attributes = Record<string, string | undefined>;

/** Elements come without their prefixes. */
export interface XmlHandler {
  open(name: string, attributes: () => Attributes): void;
  close?(name: string): void;
  text?(text: string): void;
}

/** The part in chunks that each end before a tag, and so never inside an attribute or a character. */
export async function* wholeTags(file: string, part: ZipEntry): Chunks {
  let held: Buffer = Buffer.alloc(0);
  for await (const chunk of regroup(part.read(), CHUNK_BYTES)) {
    const bytes = Buffer.concat([held, chunk]);
    const end = Math.max(0, bytes.lastIndexOf('<'));
    held = bytes.subarray(end);
    if (held.length > LONGEST_TOKEN) throw cellTooLong(file);
    if (end > 0) yield bytes.subarray(0, end);
  }
  yield held;
}

/** Pauses after each chunk, with the number of bytes parsed so far. */
export async function* parseXml(file: string, part: ZipEntry, handler: XmlHandler): AsyncIterable<number> {
  let depth = 0;
  let parsed = 0;
  let parsedAtLastTag = 0;
  const parser = new Parser()
    .on('openTag', (name, attributes) => {
      if (++depth > DEEPEST) throw damagedArchive(file, 'zip');
      parsedAtLastTag = parsed;
      handler.open(withoutPrefix(name), attributes);
    })
    .on('closeTag', (name) => {
      depth--;
      handler.close?.(withoutPrefix(name));
    })
    .on('text', (text) => handler.text?.(decodeEntities(text)))
    .on('cdata', (text) => handler.text?.(text))
    .on('error', () => {
      throw damagedArchive(file, 'zip');
    });
  for await (const chunk of wholeTags(file, part)) {
    // A comment that never closes would be held whole.
    if (parsed - parsedAtLastTag > 2 * LONGEST_TOKEN) throw cellTooLong(file);
    parser.write(asBuffer(chunk).toString());
    parsed += chunk.length;
    yield parsed;
  }
  parser.end();
  if (depth > 0) throw damagedArchive(file, 'zip');
}

/** For a part whose contents are kept in memory. */
export async function parseWhole(
  file: string,
  part: ZipEntry,
  limit: number,
  handler: XmlHandler,
): Promise<void> {
  if (part.size > limit) {
    const message = `${file} has a part, ${part.path}, that would unpack to more than the limit of ${inUnits(limit)}. Save the sheet as CSV.`;
    throw new UserError('decompressed-too-large', message, { file });
  }
  for await (const _ of parseXml(file, part, handler));
}

/** saxen's own cuts code points to 16 bits, which spoils emoji. */
export function decodeEntities(text: string): string {
  if (!text.includes('&')) return text;
  return text.replace(/&(?:#(\d+|x[\da-fA-F]+)|(amp|lt|gt|quot|apos));/g, (_, code, name) =>
    name ? ENTITIES[name] : String.fromCodePoint(Math.min(Number(`0${code}`), LAST_CODE_POINT)),
  );
}

/** Excel writes the characters that XML forbids like `_x000D_`. */
export function decodeEscapes(text: string): string {
  if (!text.includes('_x')) return text;
  return text.replace(/_x([\da-fA-F]{4})_/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
}

export function isTrue(attribute: string | undefined): boolean {
  return attribute === '1' || attribute === 'true';
}

export function cellTooLong(file: string): UserError {
  const message = `${file} has a cell longer than the limit of ${inUnits(LIMITS.sheetCellBytes)}, which is more than Excel allows. Save the sheet as CSV.`;
  return new UserError('field-too-large', message, { file });
}

function withoutPrefix(name: string): string {
  const colon = name.indexOf(':');
  return colon < 0 ? name : name.slice(colon + 1);
}

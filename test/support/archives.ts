// Writers of zip, zstd and .xlsx from their specifications, which can also write what no tool would.
import { crc32, deflateRawSync } from 'node:zlib';

/** Little-endian fields, each given as its bytes and its value. */
function fields(...pairs) {
  return Buffer.concat(
    pairs.map(([bytes, value]) => {
      const field = Buffer.alloc(8);
      field.writeBigUInt64LE(BigInt(value));
      return field.subarray(0, bytes);
    }),
  );
}

/** An entry is its content, or `{ content }` with any of what its header is to say. */
export function zipOf(entries) {
  const [locals, directory] = [[], []];
  let offset = 0;
  for (const [path, entry] of Object.entries(entries)) {
    const given = typeof entry === 'string' || Buffer.isBuffer(entry) ? { content: entry } : entry;
    const content = Buffer.from(given.content ?? '');
    const { method = 8, flags = 0, size = content.length, crc = crc32(content) } = given;
    const packed = given.packed ?? (method === 8 ? deflateRawSync(content) : content);
    const name = Buffer.from(path);
    const extra = size > 0xffff_fffe ? fields([2, 1], [2, 8], [8, size]) : Buffer.alloc(0);
    const sizes = fields(
      [4, packed.length],
      [4, Math.min(size, 0xffff_ffff)],
      [2, name.length],
      [2, extra.length],
    );
    const common = Buffer.concat([fields([2, 20], [2, flags], [2, method], [4, 0], [4, crc]), sizes]);
    directory.push(
      fields([4, 0x02014b50], [2, 20]),
      common,
      Buffer.alloc(10),
      fields([4, offset]),
      name,
      extra,
    );
    locals.push(Buffer.concat([fields([4, 0x04034b50]), common, name, extra, packed]));
    offset += locals.at(-1).length;
  }
  const [list, count] = [Buffer.concat(directory), locals.length];
  const end = fields([4, 0x06054b50], [4, 0], [2, count], [2, count], [4, list.length], [4, offset], [2, 0]);
  return Buffer.concat([...locals, list, end]);
}

export const ZSTD_BLOCK_BYTES = 128 * 1024;

/** A frame of blocks, each a Buffer to be stored or a byte to fill a whole block with. */
export function zstdFrame(blocks, windowLog = 17) {
  const parts = blocks.flatMap((block, i) => {
    const isLast = Number(i === blocks.length - 1);
    return typeof block === 'number'
      ? [fields([3, isLast + 2 + ZSTD_BLOCK_BYTES * 8], [1, block])]
      : [fields([3, isLast + block.length * 8]), block];
  });
  return Buffer.concat([fields([4, 0xfd2fb528], [1, 0], [1, (windowLog - 10) * 8]), ...parts]);
}

export function zstdOf(content, windowLog) {
  const bytes = Buffer.from(content);
  const blocks = Array.from({ length: Math.ceil(bytes.length / ZSTD_BLOCK_BYTES) }, (_, i) =>
    bytes.subarray(i * ZSTD_BLOCK_BYTES, (i + 1) * ZSTD_BLOCK_BYTES),
  );
  return zstdFrame(blocks, windowLog);
}

const RELATIONS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const relation = (id, type, target) =>
  `<Relationship Id="${id}" Type="${RELATIONS}/${type}" Target="${target}"/>`;
const escaped = (text) => text.replace(/[&<>\r]/g, (character) => `&#${character.charCodeAt(0)};`);

function cellXml(value) {
  if (value === null || value === undefined) return '<c/>';
  if (value.xml) return value.xml;
  if (typeof value === 'string') return `<c t="inlineStr"><is><t>${escaped(value)}</t></is></c>`;
  return `<c${typeof value === 'boolean' ? ' t="b"' : ''}><v>${Number(value)}</v></c>`;
}

export function sheetXml(rows) {
  const data = rows.map((cells) => `<row>${cells.map(cellXml).join('')}</row>`);
  return `<worksheet><sheetData>${data.join('')}</sheetData></worksheet>`;
}

/** A sheet is its rows, in which `{ xml }` is a cell as it is stored, or else an entry for `zipOf`. */
export function workbookOf(sheets, otherEntries = {}) {
  const names = Object.keys(sheets);
  const listed = names.map((name, i) => `<sheet name="${name}" r:id="s${i}"/>`);
  const relations = names.map((_, i) => relation(`s${i}`, 'worksheet', `sheet${i}.xml`));
  return zipOf({
    '[Content_Types].xml': '<Types/>',
    '_rels/.rels': `<Relationships>${relation('w', 'officeDocument', 'xl/workbook.xml')}</Relationships>`,
    'xl/workbook.xml': `<workbook><sheets>${listed.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${relations.join('')}</Relationships>`,
    ...Object.fromEntries(
      Object.values(sheets).map((sheet, i) => [
        `xl/sheet${i}.xml`,
        Array.isArray(sheet) ? sheetXml(sheet) : sheet,
      ]),
    ),
    ...otherEntries,
  });
}

export const tableOfRecords = (records) => [Object.keys(records[0]), ...records.map(Object.values)];
export const jsonLinesOf = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join('');

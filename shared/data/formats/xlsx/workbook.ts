import { posix } from 'node:path';
import type { ByteSource } from '../../../engine/storage/blob-store.ts';
import { LIMITS } from '../../../limits.ts';
import { unpacksTooLarge } from '../archive/size-limit.ts';
import { type ZipEntry, zipEntries } from '../archive/zip.ts';
import { damagedArchive } from '../detect.ts';
import { type NumberFormat, readNumberFormats } from './number-formats.ts';
import { readSharedStrings, type SharedStrings } from './shared-strings.ts';
import { type Attributes, decodeEntities, decodeEscapes, isTrue, parseWhole } from './xml.ts';

export interface Sheet {
  name: string;
  isHidden: boolean;
  part: ZipEntry;
}

export interface Workbook {
  file: string;
  sheets: Sheet[];
  strings: SharedStrings;
  /** By a cell's style. A number whose style has none is read as it is. */
  formats: (NumberFormat | undefined)[];
  is1904: boolean;
  /** Libraries ask for that, since they calculate nothing themselves. */
  recalculatesOnLoad: boolean;
}

interface Relation {
  id?: string;
  /** The last word of its type, which is the same in strict and transitional files. */
  type: string;
  part?: ZipEntry;
}

type Parts = Map<string, ZipEntry>;

export async function openWorkbook(source: ByteSource): Promise<Workbook> {
  const file = source.name;
  const parts: Parts = new Map((await zipEntries(source)).map((entry) => [pathKey(entry.path), entry]));
  const main = (await relationsOf(file, '', parts)).find(({ type }) => type === 'officeDocument')?.part;
  if (!main) throw damagedArchive(file, 'zip');

  const relations = await relationsOf(file, main.path, parts);
  const byId = new Map(relations.map((relation) => [relation.id, relation]));
  const found = await elementsOf(file, main, ['sheet', 'workbookPr', 'calcPr']);
  const sheets = found.sheet.flatMap(({ name = '', state = 'visible', ...others }): Sheet[] => {
    const relation = byId.get(Object.entries(others).find(([key]) => key.endsWith(':id'))?.[1]);
    // Charts and macros have sheets of their own.
    if (relation?.type !== 'worksheet' && (relation || state !== 'visible')) return [];
    if (!relation?.part) throw damagedArchive(file, 'zip');
    return [
      { name: decodeEscapes(decodeEntities(name)), isHidden: state !== 'visible', part: relation.part },
    ];
  });
  if (sheets.reduce((total, { part }) => total + part.size, 0) > LIMITS.sheetBytes)
    throw unpacksTooLarge(file, LIMITS.sheetBytes);

  const partOf = (wanted: string) => relations.find(({ type }) => type === wanted)?.part;
  const is1904 = found.workbookPr.some(({ date1904 }) => isTrue(date1904));
  return {
    file,
    sheets,
    strings: await readSharedStrings(file, partOf('sharedStrings') ?? parts.get('xl/sharedstrings.xml')),
    formats: await readNumberFormats(file, partOf('styles') ?? parts.get('xl/styles.xml'), is1904),
    is1904,
    recalculatesOnLoad: found.calcPr.some(({ fullCalcOnLoad }) => isTrue(fullCalcOnLoad)),
  };
}

async function relationsOf(file: string, path: string, parts: Parts): Promise<Relation[]> {
  const { dir, base } = posix.parse(path);
  const part = parts.get(pathKey(`${dir}/_rels/${base}.rels`));
  const found = part ? (await elementsOf(file, part, ['Relationship'])).Relationship : [];
  return found.map(({ Id, Type = '', Target = '' }) => ({
    id: Id,
    type: posix.basename(Type),
    part: parts.get(pathKey(posix.resolve('/', dir, decodeEntities(Target)))),
  }));
}

async function elementsOf<Name extends string>(file: string, part: ZipEntry, names: Name[]) {
  const found = new Map<string, Attributes[]>(names.map((name) => [name, []]));
  await parseWhole(file, part, LIMITS.workbookPartBytes, {
    open(name, attributes) {
      // Each names an entry of the archive, or stands alone.
      if ((found.get(name)?.push(attributes()) ?? 0) > LIMITS.zipEntries) throw damagedArchive(file, 'zip');
    },
  });
  return Object.fromEntries(found) as Record<Name, Attributes[]>;
}

function pathKey(path: string): string {
  return path.replace(/^\/+/, '').toLowerCase();
}

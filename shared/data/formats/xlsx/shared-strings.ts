import { LIMITS } from '../../../limits.ts';
import type { ZipEntry } from '../archive/zip.ts';
import { cellTooLong, decodeEscapes, parseWhole } from './xml.ts';

/** A text by its number, if there is one. */
export type SharedStrings = (index: number) => string | undefined;

/** The length of `<si/>`. */
const SHORTEST_STRING_XML = 5;

/** Gathers a cell's text from its runs. Phonetic hints (furigana) are no part of it. */
export class RichText {
  private value = '';
  private isText = false;
  private isPhonetic = false;

  constructor(private readonly file: string) {}

  open(name: string): void {
    if (name === 'rPh') this.isPhonetic = true;
    this.isText = (name === 't' || name === 'v') && !this.isPhonetic;
  }

  close(name: string): void {
    if (name === 'rPh') this.isPhonetic = false;
    this.isText = false;
  }

  text(text: string): void {
    if (this.isText) this.value += text;
    if (this.value.length > LIMITS.sheetCellBytes) throw cellTooLong(this.file);
  }

  take(): string {
    const { value } = this;
    this.value = '';
    return decodeEscapes(value);
  }
}

/** Kept as UTF-8 side by side, which takes no more than their XML. Memory that is never written costs nothing. */
export async function readSharedStrings(file: string, part: ZipEntry | undefined): Promise<SharedStrings> {
  if (!part) return () => undefined;
  const size = part.size > LIMITS.sharedStringBytes ? 0 : part.size;
  const bytes = Buffer.alloc(size);
  const starts = new Uint32Array(Math.ceil(size / SHORTEST_STRING_XML) + 1);
  const rich = new RichText(file);
  let count = 0;
  await parseWhole(file, part, LIMITS.sharedStringBytes, {
    open: (name) => rich.open(name),
    text: (text) => rich.text(text),
    close(name) {
      rich.close(name);
      if (name !== 'si') return;
      starts[count + 1] = starts[count] + bytes.write(rich.take(), starts[count]);
      count++;
    },
  });
  return (index) =>
    index >= 0 && index < count ? bytes.toString('utf8', starts[index], starts[index + 1]) : undefined;
}

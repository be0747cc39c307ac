import * as z from 'zod';
import { asBuffer } from '../../bytes.ts';
import { dataFile, rootOf } from '../../engine/storage/data-files.ts';
import type { Location } from '../../engine/storage/location.ts';
import type { DataFile, Storage } from '../../engine/storage/storage.ts';
import { quote, UserError } from '../../errors.ts';

/** A later upload may mend this fault without a commit, as when a table is being copied. */
export const INCOMPLETE_TABLE = 'incomplete-table';

export interface LogLayout {
  /** As messages call the table. */
  title: string;
  /** The folder of its log, in the table's. */
  log: string;
  /** Tested on a path in the log: what makes a new version. */
  commit: RegExp;
}

/** A table's folder as its format reads it. Paths start from the folder. */
export class TableFolder<Format extends LogLayout = LogLayout> {
  /** Tells tables apart, however they were reached. */
  readonly address: string;

  constructor(
    private readonly storage: Storage,
    private readonly root: Location,
    readonly format: Format,
  ) {
    this.address = rootOf(root.place) + root.path;
  }

  /** As a message names it. */
  get title(): string {
    return `${this.format.title} ${quote(/([^/]+?)@?\/$/.exec(this.address)?.[1] ?? '/')}`;
  }

  async list(prefix: string): Promise<DataFile[]> {
    const { place, path } = this.root;
    const files: DataFile[] = [];
    for await (const blob of this.storage.open(place).list(path + prefix))
      files.push(dataFile(place, blob, blob.path.slice(path.length)));
    return files;
  }

  /** The log's files, by their paths in it. */
  async listLog(): Promise<Map<string, DataFile>> {
    const prefix = `${this.format.log}/`;
    return new Map((await this.list(prefix)).map((file) => [file.relativePath.slice(prefix.length), file]));
  }

  async stat(path: string): Promise<DataFile> {
    const blob = await this.storage.open(this.root.place).stat(this.below(path));
    if (!blob?.size) throw this.missing(path);
    return dataFile(this.root.place, blob, path);
  }

  async read(path: string): Promise<Buffer> {
    const blob = await this.storage.open(this.root.place).download(this.below(path));
    if (!blob?.info.size) throw this.missing(path);
    return asBuffer(blob.bytes);
  }

  /** The path of a log's URI, if that lies in this folder. */
  pathOf(uri: string): string {
    if (!/^([a-z][a-z\d+.-]*:\/|\/)/i.test(uri)) return decodeUri(uri);
    const [, container, account, path] =
      /^(?:[^:/]+:)?(?:\/\/(?:([^/@]*)@)?([^/.]*)[^/]*)?(.*)$/s.exec(uri) ?? [];
    const address = (container ? `${container}@${account}` : '') + decodeUri(path);
    // The app's own account is known here by no name.
    const isOwn = this.root.place.kind === 'container';
    const compared = isOwn ? address.replace(/@[^/]*/, '@') : address;
    if (compared.startsWith(this.address)) return compared.slice(this.address.length);
    throw this.outside();
  }

  /** Checks what a log's file holds against its shape. */
  parse<Shape extends z.ZodType>(shape: Shape, content: unknown, path: string): z.output<Shape> {
    const { success, data, error } = z.safeParse(shape, content);
    if (success) return data;
    const key = error.issues[0].path.join('.');
    throw this.damaged(`${path} has no valid ${key ? quote(key) : 'entry'}`);
  }

  parseJson<Shape extends z.ZodType>(shape: Shape, text: string, path: string): z.output<Shape> {
    let content: unknown;
    try {
      content = JSON.parse(text);
    } catch {
      throw this.damaged(`${path} is not whole JSON`);
    }
    return this.parse(shape, content, path);
  }

  missing(path: string, fix = 'Copy the whole table again.'): UserError {
    const message = `The ${this.title} needs ${path}, which is missing or empty. ${fix}`;
    return new UserError(INCOMPLETE_TABLE, message, { file: path });
  }

  damaged(problem: string): UserError {
    return new UserError(
      INCOMPLETE_TABLE,
      `The ${this.title} can't be read: ${problem}. Copy the whole table again.`,
    );
  }

  /** `feature` follows "uses". */
  unsupported(feature: string, fix = 'Write its rows to a new Delta table or to Parquet files.'): UserError {
    return new UserError(
      'unsupported-table',
      `The ${this.title} uses ${feature}, which blobfit does not read. ${fix}`,
    );
  }

  outside(): UserError {
    return this.unsupported('files outside its folder, as a shallow clone does');
  }

  private below(path: string): string {
    if (path.split(/[/\\]/).includes('..')) throw this.outside();
    return this.root.path + path;
  }
}

/** A percent sign that begins no escape is itself. */
export function decodeUri(uri: string): string {
  return uri.replace(/(%[\da-f]{2})+/gi, (escapes) =>
    Buffer.from(escapes.replaceAll('%', ''), 'hex').toString(),
  );
}

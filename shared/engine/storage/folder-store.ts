import { createHash, randomUUID } from 'node:crypto';
import type { Stats } from 'node:fs';
import { type FileHandle, link, mkdir, open, readdir, readFile, rename, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { BlobConflict, type BlobInfo, type BlobStore, type WriteOptions } from './blob-store.ts';
import { allocateBytes } from './transfer.ts';

/** A local folder. Replacing a file by ETag is safe only against writers that take turns. */
export class FolderStore implements BlobStore {
  constructor(private readonly directory: string) {}

  async *list(prefix: string): AsyncIterable<BlobInfo> {
    yield* this.walk(prefix.slice(0, prefix.lastIndexOf('/') + 1), prefix);
  }

  async *listFolders(prefix: string): AsyncIterable<string> {
    for (const [path] of await this.children(prefix, prefix)) {
      if (path.endsWith('/')) yield path.slice(prefix.length, -1);
    }
  }

  async stat(path: string): Promise<BlobInfo | undefined> {
    const stats = await stat(this.file(path)).catch(ignoreMissing);
    return stats?.isFile() ? describe(path, stats) : undefined;
  }

  download(path: string): Promise<{ bytes: Uint8Array; info: BlobInfo } | undefined> {
    return this.reading(path, async (handle, info) => ({
      bytes: await readBytes(handle, 0, info.size),
      info,
    }));
  }

  async readRange(
    path: string,
    etag: string,
    start: number,
    end: number,
    allocate = allocateBytes,
  ): Promise<Uint8Array> {
    const bytes = await this.reading(path, async (handle, info) =>
      info.etag === etag ? readBytes(handle, start, Math.min(end, info.size), allocate) : undefined,
    );
    if (!bytes) throw new BlobConflict(path);
    return bytes;
  }

  write(path: string, parts: readonly Uint8Array[], options: WriteOptions = {}): Promise<BlobInfo> {
    return this.replace(path, options, async (handle) => {
      const size = parts.reduce((total, part) => total + part.length, 0);
      if (size > 0 && (await handle.writev(parts)).bytesWritten < size)
        throw new Error(`No room to write ${path}`);
    });
  }

  async stageBlock(path: string, upload: string, index: number, bytes: Uint8Array): Promise<void> {
    await this.write(`${blocksFolder(path, upload)}/${index}`, [bytes]);
  }

  async commitBlocks(
    path: string,
    upload: string,
    count: number,
    options: WriteOptions = {},
  ): Promise<BlobInfo> {
    const folder = this.file(blocksFolder(path, upload));
    const info = await this.replace(path, options, async (handle) => {
      for (let index = 0; index < count; index++) {
        const block = await readFile(join(folder, `${index}`)).catch(ignoreMissing);
        if (!block) throw new BlobConflict(path);
        await handle.appendFile(block);
      }
    });
    await rm(folder, { recursive: true, force: true });
    return info;
  }

  delete(path: string): Promise<void> {
    return rm(this.file(path), { force: true });
  }

  private file(path: string): string {
    if (path.split('/').includes('..')) throw new Error(`The path ${path} leaves its folder`);
    return join(this.directory, path);
  }

  private async *walk(folder: string, prefix: string): AsyncIterable<BlobInfo> {
    for (const [path, stats] of await this.children(folder, prefix)) {
      if (stats.isDirectory()) yield* this.walk(path, prefix);
      else if (stats.isFile()) yield describe(path, stats);
    }
  }

  /** A folder's path ends in a slash, which also sorts it as Blob Storage would. */
  private async children(folder: string, prefix: string): Promise<[string, Stats][]> {
    const children: [string, Stats][] = [];
    for (const name of (await readdir(this.file(folder)).catch(ignoreMissing)) ?? []) {
      if (!(folder + name).startsWith(prefix)) continue;
      const stats = await stat(this.file(folder + name)).catch(ignoreMissing);
      if (stats) children.push([folder + name + (stats.isDirectory() ? '/' : ''), stats]);
    }
    return children.sort(([a], [b]) => (a < b ? -1 : 1));
  }

  private async reading<Result>(
    path: string,
    read: (handle: FileHandle, info: BlobInfo) => Promise<Result>,
  ): Promise<Result | undefined> {
    const handle = await open(this.file(path)).catch(ignoreMissing);
    if (!handle) return undefined;
    try {
      const stats = await handle.stat();
      return stats.isFile() ? await read(handle, describe(path, stats)) : undefined;
    } finally {
      await handle.close();
    }
  }

  private async replace(
    path: string,
    { ifMatch }: WriteOptions,
    fill: (handle: FileHandle) => Promise<void>,
  ): Promise<BlobInfo> {
    const file = this.file(path);
    const draft = join(dirname(file), `.draft-${randomUUID()}`);
    await mkdir(dirname(file), { recursive: true });
    const handle = await open(draft, 'w');
    try {
      await fill(handle);
      const info = describe(path, await handle.stat());
      if (ifMatch !== undefined && ((await this.stat(path))?.etag ?? null) !== ifMatch)
        throw new BlobConflict(path);
      // Unlike rename, link fails where someone else has just made the file.
      await (ifMatch === null ? link(draft, file) : rename(draft, file));
      return info;
    } catch (error) {
      throw (error as NodeJS.ErrnoException).code === 'EEXIST' ? new BlobConflict(path) : error;
    } finally {
      await handle.close();
      await rm(draft, { force: true });
    }
  }
}

function blocksFolder(path: string, upload: string): string {
  const name = createHash('sha256').update(`${upload}/${path}`).digest('hex').slice(0, 16);
  return `${path.slice(0, path.lastIndexOf('/') + 1)}.blocks-${name}`;
}

function describe(path: string, stats: Stats): BlobInfo {
  return {
    path,
    size: stats.size,
    etag: `${stats.ino}-${stats.size}-${stats.mtimeMs}`,
    modified: stats.mtimeMs,
  };
}

async function readBytes(
  handle: FileHandle,
  start: number,
  end: number,
  allocate = allocateBytes,
): Promise<Uint8Array> {
  const bytes = allocate(Math.max(0, end - start));
  for (let filled = 0; filled < bytes.length; ) {
    const { bytesRead } = await handle.read(bytes, filled, bytes.length - filled, start + filled);
    if (bytesRead === 0) throw new Error('A file was cut short while it was being read');
    filled += bytesRead;
  }
  return bytes;
}

function ignoreMissing(error: NodeJS.ErrnoException): undefined {
  if (error.code !== 'ENOENT' && error.code !== 'ENOTDIR') throw error;
  return undefined;
}

import { accessSync, constants, mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { readLocalFile } from '../../local/runner/local-files.ts';
import { decodeWith, detectEncoding } from '../../shared/data/formats/csv/encoding.ts';
import { FolderStore } from '../../shared/engine/storage/folder-store.ts';
import type { DataFile } from '../../shared/engine/storage/storage.ts';
import { UserError } from '../../shared/errors.ts';

const HEAD_BYTES = 4096;
/**
 * More than a bracket, since a CSV header may begin `[id],`. Below a comment or a code fence it is faulty JSON,
 * and is refused as that.
 */
const JSON_START = /^\s*(?:(?:\/\/|#|```).*\s+)?(?:\{\s*(?:"[^"\n]*"\s*:|\})|\[\s*[{\]])/;

export interface Input {
  file: DataFile;
  isJson: boolean;
  readText(): Promise<string>;
}

export async function openInput(path: string): Promise<Input> {
  const whole = isReadableFile(path) ? resolve(path) : keepCopy(await readLocalFile(path));
  const directory = dirname(whole);
  const folder = new FolderStore(directory);
  const blob = await folder.stat(basename(whole));
  if (!blob?.size) throw new UserError('no-rows', `${path} is empty. Check the export that made it.`);
  const head = await folder.readRange(blob.path, blob.etag, 0, HEAD_BYTES);
  const encoding = detectEncoding(head, undefined);
  return {
    file: { ...blob, place: { kind: 'folder', directory }, relativePath: path },
    isJson: !encoding.startsWith('utf-32') && JSON_START.test(decodeWith(encoding, head)),
    async readText() {
      const bytes = await readLocalFile(whole);
      try {
        return new TextDecoder(encoding, { fatal: true }).decode(bytes);
      } catch {
        const message = `${path} can't be read as one ${encoding} text. Save it as UTF-8 or, past 500 MB, as CSV or Parquet.`;
        throw new UserError('encoding', message);
      }
    },
  };
}

function isReadableFile(path: string): boolean {
  try {
    accessSync(path, constants.R_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** A pipe can be read only once, and not by range. */
function keepCopy(bytes: Uint8Array): string {
  const directory = mkdtempSync(join(tmpdir(), 'blobfit-'));
  process.once('exit', () => rmSync(directory, { recursive: true, force: true }));
  writeFileSync(join(directory, 'input'), bytes);
  return join(directory, 'input');
}

import { existsSync, statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { basename, dirname, extname, relative, resolve, sep } from 'node:path';
import type { Location } from '../../shared/engine/storage/location.ts';
import { UserError } from '../../shared/errors.ts';

export async function readLocalFile(path: string): Promise<Uint8Array> {
  try {
    return await readFile(path);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const cause = {
      ENOENT: 'there is no such file',
      EISDIR: 'it is a folder',
      EACCES: 'you may not read it',
    }[code ?? ''];
    if (!cause) throw error;
    throw new UserError('no-file', `${path} can't be read: ${cause}. Check the path.`, { file: path });
  }
}

export function isFolder(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
}

/** A file, a folder or a glob, below the deepest folder of the path that exists. */
export function localLocation(path: string): Location {
  const whole = resolve(path);
  let directory = isFolder(whole) ? whole : dirname(whole);
  while (!existsSync(directory) && directory !== dirname(directory)) directory = dirname(directory);
  return { place: { kind: 'folder', directory }, path: relative(directory, whole).replaceAll(sep, '/') };
}

export function nameOfFile(path: string): string {
  return basename(resolve(path), isFolder(path) ? '' : extname(path));
}

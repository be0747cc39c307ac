import { randomUUID } from 'node:crypto';
import { rmSync, statSync } from 'node:fs';
import { mkdir, open, rename } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { StringDecoder } from 'node:string_decoder';
import { isFolder } from '../../local/runner/local-files.ts';
import { UserError } from '../../shared/errors.ts';
import { clearStatus, printable } from '../terminal/output.ts';

export interface Destination {
  write(bytes: Uint8Array): Promise<void>;
  /** A file appears only now, and whole. */
  close(): Promise<void>;
}

/** Standard output, or the file `out`. It is refused before any work is done if it can't be written. */
export async function openDestination(
  out: string | undefined,
  input: string,
  model: string,
): Promise<Destination> {
  if (out === undefined) return standardOutput();
  const modelFile = isFolder(model) ? join(model, 'model.json') : model;
  const refuse = (cause: string) =>
    new UserError('not-written', `${out} can't be written (${cause}). Choose another --out.`, { file: out });
  if (isSameFile(out, input)) throw refuse('it is the file to score');
  if (isSameFile(out, modelFile)) throw refuse('it is the model');
  if (isFolder(out)) throw refuse('it is a folder');

  const fail = (error: NodeJS.ErrnoException) => Promise.reject(refuse(error.code ?? error.message));
  const draft = join(dirname(out), `.draft-${randomUUID()}`);
  await mkdir(dirname(out), { recursive: true }).catch(fail);
  const handle = await open(draft, 'wx').catch(fail);
  process.once('exit', () => rmSync(draft, { force: true }));
  return {
    write: (bytes) => handle.appendFile(bytes).catch(fail),
    async close() {
      await handle.close().catch(fail);
      await rename(draft, out).catch(fail);
    },
  };
}

function standardOutput(): Destination {
  const decoder = new StringDecoder();
  const forTerminal = (bytes: Uint8Array) =>
    decoder.write(Buffer.from(bytes)).replaceAll('\r\n', '\n').split('\t').map(printable).join('\t');
  return {
    write(bytes) {
      clearStatus();
      const chunk = process.stdout.isTTY ? forTerminal(bytes) : bytes;
      return new Promise((resolve) => process.stdout.write(chunk, () => resolve()));
    },
    close: async () => {},
  };
}

/** By inode, which sees through links and through names that differ only in case. */
function isSameFile(one: string, other: string): boolean {
  try {
    const [a, b] = [one, other].map((path) => statSync(path, { bigint: true }));
    return a.dev === b.dev && a.ino === b.ino;
  } catch {
    return false;
  }
}

// All uncommitted blocks of a blob must have ids of one length, and only a write to the blob discards them. That
// write would replace the blob and start a run, so an upload makes way for the blocks that another tool has left.

import { createHash } from 'node:crypto';
import { quote, UserError } from '../../errors.ts';
import { parentFolder } from './blob-store.ts';

const USUAL_ID_BYTES = 18;
/** Two bytes count the blocks. With fewer than four to name the upload, two uploads could mix unnoticed. */
const FEWEST_ID_BYTES = 6;

/** Where an upload's blocks wait, and under which ids. */
export interface Staging {
  path: string;
  idBytes: number;
}

/** Takes on the length of the ids that are there or, if they are too short, goes to a hidden blob nearby. */
export function stagingFor(path: string, upload: string, presentId?: string): Staging {
  const idBytes = presentId === undefined ? USUAL_ID_BYTES : Buffer.from(presentId, 'base64').length;
  if (idBytes >= FEWEST_ID_BYTES) return { path, idBytes };
  const name = sha256(`${upload}/${path}`).toString('hex', 0, 8);
  return { path: `${parentFolder(path)}.upload-${name}`, idBytes: USUAL_ID_BYTES };
}

export function blockId({ idBytes }: Staging, upload: string, index: number): string {
  // Usual ids never change, so that an upload can go on across an upgrade.
  if (idBytes === USUAL_ID_BYTES) return sha256(`${index}/${upload}`).toString('base64', 0, idBytes);
  const id = Buffer.alloc(idBytes, sha256(upload));
  id.writeUInt16BE(index);
  return id.toString('base64');
}

export function blocksInTheWay(path: string): UserError {
  return new UserError(
    'conflict',
    `The blocks of an unfinished upload are in the way of ${quote(path)}. Use another name, or wait a week, after which Azure discards them.`,
  );
}

function sha256(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}

// A file reaches data/<name>/ in blocks. Nothing sees it, and no run starts, until the upload is finished.
import { randomUUID } from 'node:crypto';
import { checkFile } from '../../data/source/check-file.ts';
import { BlobConflict, bytesSource } from '../../engine/storage/blob-store.ts';
import { isDataFile, listLocation } from '../../engine/storage/data-files.ts';
import { quote, UserError } from '../../errors.ts';
import { MIB } from '../../limits.ts';
import { checkName } from '../../names.ts';
import { dataFolder, refuseInTable } from './data.ts';
import { type ApiRequest, type Handler, json, readBody } from './http.ts';
import { parseJson } from './json-body.ts';
import { blockParams, check, finishBody, uploadParam, uploadQuery } from './schemas.ts';

const BLOCK_BYTES = 4 * MIB;

/** The body is the file's two ends, so that what no run could read is refused before it is sent or replaces anything. */
export const startUpload: Handler = async (request, services) => {
  const { name, file, path } = target(request);
  await refuseInTable(name, path, services);
  const ends = await readBody(request);
  if (ends.length === 0)
    throw new UserError('empty-file', `${file} is empty. Choose a file that has rows.`, { file });
  await checkFile(bytesSource(file, ends));
  return json({ upload: randomUUID(), blockBytes: BLOCK_BYTES });
};

export const putBlock: Handler = async (request, { storage }) => {
  const { path } = target(request);
  const { upload, block } = check(blockParams, request.params, 'The address');
  const bytes = await readBody(request);
  if (bytes.length === 0)
    throw new UserError('bad-request', 'The block is empty. Send its bytes as the body.');
  await storage.container('data').stageBlock(path, upload, Number(block), bytes);
  return json({ size: bytes.length });
};

/** Overwrites and deletes only the files that the caller names, and deletes them only once the new one stands. */
export const finishUpload: Handler = async (request, { storage }) => {
  const { name, file, path } = target(request);
  const { upload } = check(uploadParam, request.params, 'The address');
  const { blocks, replace = [] } = check(finishBody, parseJson(await readBody(request)), 'The body');
  const data = storage.container('data');
  const replaced = new Set(replace);
  const ifMatch = replaced.delete(file) ? undefined : null;

  const { size } = await data.commitBlocks(path, upload, blocks, { ifMatch }).catch(async (error) => {
    if (!(error instanceof BlobConflict)) throw error;
    const message =
      ifMatch === null && (await data.stat(path))
        ? `data/${name}/ already has ${quote(file)}. Replace it, or give the new file another name.`
        : `Some blocks of ${quote(file)} are not in storage. Upload it again.`;
    throw new UserError('conflict', message, { file });
  });

  // Only what the folder's own listing holds is deleted, whatever paths were sent.
  const { files, empty } = await listLocation(storage, dataFolder(name));
  const deleted = [...files.map(({ relativePath }) => relativePath), ...empty].filter((old) =>
    replaced.has(old),
  );
  for (const old of deleted) await data.delete(`${name}/${old}`);
  return json({ path: file, size, deleted });
};

function target({ params, query }: ApiRequest): { name: string; file: string; path: string } {
  const name = checkName(params.name);
  const { file } = check(uploadQuery, Object.fromEntries(query), 'The query');
  if (isDataFile(file)) return { name, file, path: `${name}/${file}` };
  throw new UserError('bad-name', `Runs pass over ${quote(file)} as a hidden or temporary file. Rename it.`);
}

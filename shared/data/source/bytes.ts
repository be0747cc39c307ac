import type { StepContext } from '../../engine/flow/context.ts';
import type { WorkStore } from '../../engine/flow/work-store.ts';
import { BlobConflict, type ByteSource } from '../../engine/storage/blob-store.ts';
import { openDataFile } from '../../engine/storage/data-files.ts';
import type { DataFile } from '../../engine/storage/storage.ts';
import { UserError } from '../../errors.ts';
import type { UnpackedText } from './plan.ts';

/** The file as it was listed, or its unpacked text. */
export function openBytes(file: DataFile, context: StepContext, unpacked?: UnpackedText): ByteSource {
  const name = file.relativePath;
  if (unpacked) {
    return {
      name,
      size: unpacked.size,
      read: (start, end) => readPieces(context.cache, unpacked, start, end),
    };
  }
  const source = openDataFile(context.storage, file);
  return {
    ...source,
    async read(start, end, allocate) {
      try {
        return plainView(
          start < Math.min(end, file.size) ? await source.read(start, end, allocate) : new Uint8Array(),
        );
      } catch (error) {
        if (!(error instanceof BlobConflict)) throw error;
        const message = `${name} was changed or deleted while the run was reading it. Run again once the files are in place.`;
        throw new UserError('source-changed', message, { file: name });
      }
    },
  };
}

async function readPieces(
  cache: WorkStore,
  text: UnpackedText,
  start: number,
  end: number,
): Promise<Uint8Array> {
  const { prefix, size, pieceBytes } = text;
  const stop = Math.min(end, size);
  const bytes = new Uint8Array(Math.max(0, stop - start));
  for (let at = start; at < stop; ) {
    const piece = Math.floor(at / pieceBytes);
    const offset = piece * pieceBytes;
    const to = Math.min(stop, offset + pieceBytes);
    bytes.set(await cache.getBytes(`${prefix}${piece}`, at - offset, to - offset), at - start);
    at = to;
  }
  return bytes;
}

/** Not a Buffer, so that the kernels' loads stay monomorphic. */
function plainView(bytes: Uint8Array): Uint8Array {
  return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
}

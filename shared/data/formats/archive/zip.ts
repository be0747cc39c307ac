// yauzl reads the directory. An entry's bytes are fetched by range, and checked against what the directory says.
import { crc32 } from 'node:zlib';
import yauzl from 'yauzl';
import type { ByteSource } from '../../../engine/storage/blob-store.ts';
import { UserError } from '../../../errors.ts';
import { LIMITS } from '../../../limits.ts';
import { type Chunks, chunksOf } from '../chunks.ts';
import { damagedArchive, encryptedZip, unsupportedFormat } from '../detect.ts';
import { inflate } from './inflate.ts';

const STORED = 0;
const DEFLATED = 8;
const METHOD_NAMES: Record<number, string> = {
  9: 'Deflate64',
  12: 'bzip2',
  14: 'LZMA',
  93: 'zstd',
  95: 'xz',
};
const BLOCK_BYTES = 64 * 1024;
const LONGEST_PATH = 1024;

export interface ZipEntry {
  path: string;
  /** Unpacked. `read` fails as soon as it gives more. */
  size: number;
  read(): Chunks;
}

export async function zipEntries(source: ByteSource): Promise<ZipEntry[]> {
  const reader = new BlockReader(source);
  // Names stay bytes, or yauzl would refuse those like /data.csv, which are safe where nothing is extracted.
  const options = { autoClose: false, decodeStrings: false };
  const zip = await reader.attempt(() => yauzl.fromRandomAccessReaderPromise(reader, source.size, options));
  if (zip.entryCount > LIMITS.zipEntries) {
    const message = `${source.name} has more than the limit of ${LIMITS.zipEntries} entries. Unpack it.`;
    throw new UserError('too-many-entries', message, { file: source.name });
  }
  return reader.attempt(async () => {
    const entries: ZipEntry[] = [];
    for await (const entry of zip.eachEntry()) {
      const { generalPurposeBitFlag: flags, fileNameRaw, extraFields, uncompressedSize: size } = entry;
      const path = yauzl.getFileNameLowLevel(flags, fileNameRaw.subarray(-LONGEST_PATH), extraFields, false);
      const locate = () => reader.attempt(() => zip.readLocalFileHeaderPromise(entry, { minimal: true }));
      entries.push({ path, size, read: () => readEntry(source, entry, locate) });
    }
    return entries;
  });
}

async function* readEntry(
  source: ByteSource,
  entry: yauzl.Entry,
  locate: () => Promise<{ fileDataStart: number }>,
): Chunks {
  const { name } = source;
  const method = entry.compressionMethod;
  if (entry.isEncrypted()) throw encryptedZip(name);
  if (method !== STORED && method !== DEFLATED) {
    const what = `a zip archive compressed with ${METHOD_NAMES[method] ?? `method ${method}`}`;
    throw unsupportedFormat(name, what, 'Unpack it, or compress it with Deflate, gzip or zstd.');
  }
  const { fileDataStart: start } = await locate();
  const packed = chunksOf(source, start, start + entry.compressedSize);
  let size = 0;
  let checksum = 0;
  for await (const chunk of method === STORED ? packed : inflated(name, packed)) {
    size += chunk.length;
    if (size > entry.uncompressedSize) break;
    checksum = crc32(chunk, checksum);
    yield chunk;
  }
  if (size !== entry.uncompressedSize || checksum !== entry.crc32) throw damagedArchive(name, 'zip');
}

async function* inflated(name: string, packed: Chunks): Chunks {
  for await (const [chunk] of inflate(name, packed, 'zip')) yield chunk;
}

/** yauzl asks for a few bytes at a time, and each request to storage is slow. */
class BlockReader extends yauzl.RandomAccessReader {
  private block: Uint8Array = new Uint8Array();
  private blockStart = 0;
  private storageFailure: unknown;

  constructor(private readonly source: ByteSource) {
    super();
  }

  /** Whatever goes wrong is the archive's fault, unless storage failed. */
  attempt<Result>(action: () => Promise<Result>): Promise<Result> {
    return action().catch(() => {
      throw this.storageFailure ?? damagedArchive(this.source.name, 'zip');
    });
  }

  override read(
    buffer: Buffer,
    offset: number,
    length: number,
    position: number,
    callback: (error: Error | null, bytesRead?: number) => void,
  ): void {
    this.bytesAt(position, length).then(
      (bytes) => {
        buffer.set(bytes, offset);
        callback(null, bytes.length);
      },
      (error) => {
        this.storageFailure = error;
        callback(error);
      },
    );
  }

  private async bytesAt(start: number, length: number): Promise<Uint8Array> {
    const { size } = this.source;
    if (start >= size) return new Uint8Array();
    if (start < this.blockStart || start + length > this.blockStart + this.block.length) {
      this.block = await this.source.read(start, Math.min(size, start + Math.max(length, BLOCK_BYTES)));
      this.blockStart = start;
    }
    return this.block.subarray(start - this.blockStart, start - this.blockStart + length);
  }
}

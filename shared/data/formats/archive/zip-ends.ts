import { asBuffer } from '../../../bytes.ts';
import { damagedArchive, encryptedZip } from '../detect.ts';
import { isWorkbook } from './zipped-data.ts';

const [ENTRY, END, ZIP64_END] = ['504b0304', '504b0506', '504b0607'];
/** Places in the first entry's header, and in the record that ends the archive. */
const FLAGS = 6;
const [DIRECTORY_SIZE, DIRECTORY_START, END_BYTES] = [12, 16, 22];
const ENCRYPTED = 1;

/** Throws if an archive's first and last bytes, which are all that an upload shows at first, rule it out. */
export async function checkZipEnds(name: string, head: Uint8Array, lastBytes: Uint8Array): Promise<void> {
  const tail = asBuffer(lastBytes);
  const end = tail.lastIndexOf(END, undefined, 'hex');
  if (end < 0 || end + END_BYTES > tail.length) throw damagedArchive(name, 'zip');
  if (asBuffer(head).indexOf(ENTRY, 0, 'hex') === 0 && head[FLAGS] & ENCRYPTED) throw encryptedZip(name);

  const directorySize = tail.readUInt32LE(end + DIRECTORY_SIZE);
  if (directorySize > end || tail.includes(ZIP64_END, 0, 'hex')) return;
  // The directory is in the tail, and so is read as that of an archive whose other bytes are zeros.
  const tailStart = tail.readUInt32LE(end + DIRECTORY_START) + directorySize - end;
  await isWorkbook({
    name,
    size: tailStart + tail.length,
    async read(from, to) {
      const known = tail.subarray(Math.max(0, from - tailStart), Math.max(0, to - tailStart));
      return Buffer.concat([Buffer.alloc(to - from - known.length), known]);
    },
  });
}

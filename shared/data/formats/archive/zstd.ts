// zstddec is libzstd's decoder in WebAssembly. Its own loop can't wait for input and ignores libzstd's errors, so
// the C functions are called from here.
import { ZSTDDecoder } from 'zstddec/stream';
import { UserError } from '../../../errors.ts';
import { LIMITS } from '../../../limits.ts';
import { type Chunks, regroup } from '../chunks.ts';
import { damagedArchive, unsupportedFormat } from '../detect.ts';
import type { Unpacking } from './inflate.ts';
import { inUnits } from './size-limit.ts';

interface Libzstd {
  memory: WebAssembly.Memory;
  malloc(bytes: number): number;
  free(address: number): void;
  ZSTD_createDCtx(): number;
  ZSTD_freeDCtx(context: number): void;
  ZSTD_decompressStream(context: number, output: number, input: number): number;
}

const BUFFER_BYTES = 128 * 1024;
/** ZSTD_inBuffer and ZSTD_outBuffer are each an address, a size and a position. */
const STRUCT_BYTES = 12;
/** From zstd_errors.h. */
const WINDOW_TOO_LARGE = -16;
const DICTIONARY_WRONG = -32;
const OUT_OF_MEMORY = -64;

let loading: Promise<Libzstd> | undefined;

function load(): Promise<Libzstd> {
  loading ??= new Promise((resolve, reject) => {
    const decoder = new ZSTDDecoder();
    const keepInstance = decoder._init;
    decoder._init = (loaded) => {
      keepInstance(loaded);
      resolve(loaded.instance.exports as unknown as Libzstd);
    };
    decoder.init().catch(reject);
  });
  return loading;
}

/** Reads any number of frames, and checks their checksums. */
export async function* unzstd(name: string, packed: Chunks): Unpacking {
  const zstd = await load();
  const context = zstd.ZSTD_createDCtx();
  const structs = zstd.malloc(2 * (STRUCT_BYTES + BUFFER_BYTES));
  const input = structs + 2 * STRUCT_BYTES;
  const output = input + BUFFER_BYTES;
  // Views are made anew, since memory may have grown.
  const fields = () => new Uint32Array(zstd.memory.buffer, structs, 6);
  let read = 0;
  let isInFrame = false;
  try {
    for await (const chunk of regroup(packed, BUFFER_BYTES)) {
      new Uint8Array(zstd.memory.buffer).set(chunk, input);
      // libzstd leaves a frame's last byte unread until all of its output is taken.
      for (let at = 0; at < chunk.length; ) {
        fields().set([input, chunk.length, at, output, BUFFER_BYTES, 0]);
        const result = zstd.ZSTD_decompressStream(context, structs + STRUCT_BYTES, structs);
        if (result < 0) throw failure(name, result);
        const [, , position, , , written] = fields();
        at = position;
        isInFrame = result > 0;
        if (written > 0) yield [new Uint8Array(zstd.memory.buffer, output, written).slice(), read + at];
      }
      read += chunk.length;
    }
    if (isInFrame) throw damagedArchive(name, 'zstd');
  } finally {
    zstd.ZSTD_freeDCtx(context);
    zstd.free(structs);
  }
}

function failure(name: string, code: number): Error {
  if (code === OUT_OF_MEMORY) return new Error(`There is no memory left to unpack ${name}`);
  if (code === DICTIONARY_WRONG)
    return unsupportedFormat(name, 'zstd that needs a dictionary', 'Compress it without one.');
  if (code !== WINDOW_TOO_LARGE) return damagedArchive(name, 'zstd');
  const message = `${name} needs a zstd window of more than the limit of ${inUnits(LIMITS.zstdWindowBytes)}. Compress it without --long, or with --long=27.`;
  return new UserError('decompressed-too-large', message, { file: name });
}

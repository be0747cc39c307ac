import { asBuffer } from '../../bytes.ts';
import type { Warning } from '../../errors.ts';
import type { Chunks } from './chunks.ts';
import { UTF_8, unknownEncoding } from './csv/encoding.ts';

/** Adds a warning if some bytes are not in that encoding. */
export async function* asUtf8(name: string, chunks: Chunks, encoding: string, warnings: Warning[]): Chunks {
  if (encoding === UTF_8) return yield* chunks;
  const decoder = (await converterFor(encoding)).getDecoder(encoding);
  let hasWarned = false;
  function encode(text: string): Uint8Array {
    if (!hasWarned && text.includes('\ufffd')) {
      const message = `${name} holds bytes that are not ${encoding}; they were read as \ufffd. Check source.encoding.`;
      warnings.push({ code: 'encoding', message });
      hasWarned = true;
    }
    return Buffer.from(text);
  }

  let held = '';
  for await (const chunk of chunks) {
    // A chunk may end between the halves of a surrogate pair.
    const text = held + decoder.write(asBuffer(chunk));
    held = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
    yield encode(text.slice(0, text.length - held.length));
  }
  yield encode(held + (decoder.end() ?? ''));
}

export async function converterFor(encoding: string) {
  const { default: iconv } = await import('iconv-lite');
  if (!iconv.encodingExists(encoding)) throw unknownEncoding(encoding);
  return iconv;
}

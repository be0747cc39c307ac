// The pages of a chunk, as their headers describe them.
import { crc32 } from 'node:zlib';
import { PAGE } from './format.ts';
import { MalformedThrift, Struct } from './thrift.ts';

export interface Page {
  header: Struct;
  /** As stored, so perhaps compressed. */
  body: Uint8Array;
}

/** Undefined unless they fill the chunk exactly. */
export function pagesOf(chunk: Uint8Array): Page[] | undefined {
  const pages: Page[] = [];
  try {
    for (let at = 0; at < chunk.length; ) {
      const header = Struct.leading(chunk.subarray(at));
      const start = at + header.bytes.length;
      at = start + (header.int(PAGE.storedBytes) ?? -1);
      if (!(at >= start && at <= chunk.length)) return undefined;
      pages.push({ header, body: chunk.subarray(start, at) });
    }
    return pages;
  } catch (error) {
    if (error instanceof MalformedThrift) return undefined;
    throw error;
  }
}

export function failsChecksum({ header, body }: Page): boolean {
  const checksum = header.int(PAGE.checksum);
  return checksum !== undefined && checksum >>> 0 !== crc32(body);
}

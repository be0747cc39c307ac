import { asBuffer } from './bytes.ts';
import { UserError } from './errors.ts';

/** Every stored JSON document says what it is and which version of its format it follows. */
export interface StoredFormat {
  format: string;
  formatVersion: number;
}

export function encodeDocument(format: StoredFormat, content: object): Uint8Array {
  return Buffer.from(`${JSON.stringify({ ...format, ...content })}\n`);
}

export function decodeDocument<Content>(expected: StoredFormat, bytes: Uint8Array, where: string): Content {
  const { format, formatVersion, ...content } = parseObject(bytes, where);
  if (format !== expected.format || typeof formatVersion !== 'number') {
    throw damaged(where, `it is not a ${expected.format} file`);
  }
  if (formatVersion > expected.formatVersion) {
    throw new UserError(
      'newer-format',
      `${where} has format version ${formatVersion}, and this release reads up to ${expected.formatVersion}. Upgrade blobfit.`,
    );
  }
  return content as Content;
}

export function damaged(where: string, reason: string): UserError {
  return new UserError(
    'damaged',
    `${where} is damaged: ${reason}. Restore it from a copy, or use another version.`,
  );
}

function parseObject(bytes: Uint8Array, where: string): Record<string, unknown> {
  try {
    return { ...JSON.parse(asBuffer(bytes).toString()) };
  } catch {
    throw damaged(where, 'it is not whole JSON');
  }
}

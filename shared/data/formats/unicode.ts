const DECODERS = Object.fromEntries(
  ['utf-8', 'utf-16le', 'utf-16be'].map((name) => [name, new TextDecoder(name, { fatal: true })]),
);

/** JSON or YAML, which begin in ASCII or with a byte-order mark. Windows PowerShell's `>` writes UTF-16. */
export function decodeUnicode(bytes: Uint8Array): string | undefined {
  const isLittleEndian = bytes[0] === 0xff || bytes[1] === 0;
  const isBigEndian = bytes[0] === 0xfe || bytes[0] === 0;
  try {
    return DECODERS[isLittleEndian ? 'utf-16le' : isBigEndian ? 'utf-16be' : 'utf-8'].decode(bytes);
  } catch {
    return undefined;
  }
}

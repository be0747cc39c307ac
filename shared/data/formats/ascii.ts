export const TAB = 0x09;
export const LF = 0x0a;
export const CR = 0x0d;
/** Ctrl-Z, with which DOS programs end a file. */
export const END_OF_FILE = 0x1a;
export const SPACE = 0x20;
export const QUOTE = 0x22;
export const COMMA = 0x2c;
export const BACKSLASH = 0x5c;
export const FIRST_NON_ASCII = 0x80;

export function isPadding(byte: number): boolean {
  return byte === SPACE || byte === TAB;
}

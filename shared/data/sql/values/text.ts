// Spark counts text in code points; JavaScript counts UTF-16 units.

/** The text as something to index and slice by code point. */
export const characters = (text: string): string | string[] =>
  /[\ud800-\udbff]/.test(text) ? [...text] : text;

export const lengthOf = (text: string): number => characters(text).length;

/** Positions count from 1, or back from the end if negative. */
export function substring(text: string, position: number, length = Infinity): string {
  const all = characters(text);
  const start = position > 0 ? position - 1 : position < 0 ? all.length + position : 0;
  const part = all.slice(Math.max(0, start), Math.max(0, start + length));
  return typeof part === 'string' ? part : part.join('');
}

/** The position of `part` from 1, or 0 if it isn't there. */
export function locate(part: string, text: string, from = 1): number {
  if (from < 1) return 0;
  if (part === '') return 1;
  const at = text.indexOf(part, substring(text, 1, from - 1).length);
  return at < 0 ? 0 : lengthOf(text.slice(0, at)) + 1;
}

export function trim(text: string, unwanted: string, sides: 'both' | 'start' | 'end'): string {
  const all = characters(text);
  const set = new Set(unwanted);
  let start = 0;
  let end = all.length;
  while (sides !== 'end' && start < end && set.has(all[start])) start++;
  while (sides !== 'start' && end > start && set.has(all[end - 1])) end--;
  return substring(text, start + 1, end - start);
}

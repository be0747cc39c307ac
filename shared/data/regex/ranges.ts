/** Inclusive ranges. */
export type CharacterSet = (readonly [first: number, last: number])[];

const LAST_POINT = 0x10ffff;

/** `ranges('az', '__')` is a to z and the underscore. */
export const ranges = (...pairs: string[]): CharacterSet =>
  pairs.map((pair) => [pair.charCodeAt(0), pair.charCodeAt(1)]);

export function normalize(set: CharacterSet): CharacterSet {
  const merged: [number, number][] = [];
  for (const [first, last] of set.toSorted((a, b) => a[0] - b[0])) {
    const previous = merged.at(-1);
    if (previous && first <= previous[1] + 1) previous[1] = Math.max(previous[1], last);
    else merged.push([first, last]);
  }
  return merged;
}

export function complement(set: CharacterSet): CharacterSet {
  const bounded: CharacterSet = [[-1, -1], ...normalize(set), [LAST_POINT + 1, LAST_POINT + 1]];
  return bounded
    .slice(1)
    .flatMap(
      ([first], i): CharacterSet => (first > bounded[i][1] + 1 ? [[bounded[i][1] + 1, first - 1]] : []),
    );
}

export function setSource(set: CharacterSet): string {
  const hex = (point: number) => `\\x{${point.toString(16)}}`;
  if (set.length === 0) return `[^${hex(0)}-${hex(LAST_POINT)}]`;
  if (set.length === 1 && set[0][0] === set[0][1]) return hex(set[0][0]);
  return `[${normalize(set)
    .map(([first, last]) => `${hex(first)}-${hex(last)}`)
    .join('')}]`;
}

export function intersection(a: CharacterSet, b: CharacterSet): CharacterSet {
  return complement([...complement(a), ...complement(b)]);
}

const properties = new Map<string, CharacterSet>();

/** Asks JavaScript's engine, which knows Unicode's tables, for the runs of members among all characters. */
export function unicodeProperty(name: string): CharacterSet | undefined {
  if (properties.has(name)) return properties.get(name);
  let members: RegExp;
  try {
    members = new RegExp(`\\p{${name}}*(\\p{${name}})`, 'gu');
  } catch {
    return undefined;
  }
  const runs = everyCharacter().matchAll(members);
  const set: CharacterSet = Array.from(runs, ([run, last]) => [
    run.codePointAt(0) ?? 0,
    last.codePointAt(0) ?? 0,
  ]);
  properties.set(name, set);
  return set;
}

/** Without the surrogates. Of the planes that are all unassigned or all private, the ends stand for the rest. */
const SEARCHED: CharacterSet = [
  [0, 0xd7ff],
  [0xe000, 0x40000],
  [0xdffff, 0xe1000],
  [0xeffff, 0xf0000],
  [0xffffd, 0x100000],
  [0x10fffd, LAST_POINT],
];

function everyCharacter(): string {
  const units = new Uint16Array(2 * SEARCHED.reduce((count, [first, last]) => count + last - first + 1, 0));
  let length = 0;
  for (const [first, last] of SEARCHED) {
    for (let point = first; point <= last; point++) {
      if (point > 0xffff) units[length++] = 0xd7c0 + (point >> 10);
      units[length++] = point > 0xffff ? 0xdc00 + (point & 0x3ff) : point;
    }
  }
  return Buffer.from(units.buffer, 0, 2 * length).toString('utf16le');
}

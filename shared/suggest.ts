import { distance } from 'fastest-levenshtein';
import { quote, UserError } from './errors.ts';

const LISTED_NAMES = 12;
const LONGEST_NAME = 200;
/** A slip changes at most one character in three, and three in all. */
const [CHARACTERS_PER_EDIT, MOST_EDITS] = [3, 3];
const SHORTEST_PART = 4;

/** The same for `classWeight` and `class_weight`. */
export const spelling = (name: string) =>
  name
    .slice(0, LONGEST_NAME)
    .toLowerCase()
    .replace(/[\s_-]/g, '');

/** The known name that was probably meant, if any is near. */
export function nearestName(name: string, known: readonly string[]): string | undefined {
  const given = spelling(name);
  let nearest: { name: string; edits: number } | undefined;
  for (const candidate of known) {
    const edits = editsIfNear(given, spelling(candidate));
    if (edits < (nearest?.edits ?? Infinity)) nearest = { name: candidate, edits };
  }
  return nearest?.name;
}

function editsIfNear(a: string, b: string): number {
  const [short, long] = a.length < b.length ? [a, b] : [b, a];
  const edits = areSwapped(a, b) ? 1 : distance(a, b);
  // In a short name, two other letters make another word.
  const allowed = Math.min(MOST_EDITS, Math.floor((long.length - (edits > 1 ? 1 : 0)) / CHARACTERS_PER_EDIT));
  const isPart =
    short.length >= Math.max(SHORTEST_PART, long.length / 2) &&
    (long.startsWith(short) || long.endsWith(short));
  return edits <= allowed || isPart ? edits : Infinity;
}

/** Whether they differ only in the order of two neighbouring characters. */
function areSwapped(a: string, b: string): boolean {
  const at = a.split('').findIndex((character, i) => character !== b[i]);
  return at >= 0 && b === a.slice(0, at) + a[at + 1] + a[at] + a.slice(at + 2);
}

export function unknownColumn(name: string, known: readonly string[], where = ''): UserError {
  const nearest = nearestName(name, known);
  const listed = known.slice(0, LISTED_NAMES).map(quote).join(', ');
  const more = known.length > LISTED_NAMES ? ` and ${known.length - LISTED_NAMES} more` : '';
  const sentences = [
    `There is no column ${quote(name)}${where && ` ${where}`}.`,
    nearest !== undefined && `Did you mean ${quote(nearest)}?`,
    known.length > 0 && `The columns are ${listed}${more}.`,
  ];
  return new UserError('unknown-column', sentences.filter(Boolean).join(' '), { column: name });
}

import { isMasked } from '../../data/formats/cells/measures.ts';
import { declaredType } from '../../data/formats/cells/options.ts';
import { distinctValues, type ValueCount } from '../../data/profile/distribution.ts';
import { scatteredRows } from '../../data/profile/sample.ts';
import type { StringColumn } from '../../data/table/column.ts';
import { MIB } from '../../limits.ts';
import {
  type Counts,
  categoryRole,
  identifierRole,
  isIdentifier,
  novelty,
  overflows,
} from './category-role.ts';
import { FEWEST_IDS } from './identifiers.ts';
import { rowsOf } from './in-text/finding.ts';
import { roleOfValues } from './in-text/role.ts';
import type { Context, Role } from './role.ts';
import { isTimeOfDay, timeOfDayRole } from './time-role.ts';

const PROBED_VALUES = 300;
const PROBED_CHARACTERS = 200;
/** Scripts that put no spaces between words. */
const UNSPACED =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]/gu;
const UNSPACED_WORD_CHARACTERS = 2;
/** The mean number of words in a name or an address, and in a sentence. */
const [PHRASE_WORDS, SENTENCE_WORDS] = [1.5, 4];
/** Where new values are this common, the words in them say more than the values do. */
const TEXT_NOVELTY = 0.1;
const MOST_STOCK_SENTENCES = 100;
/** More text than this may hold more pairs of words than CountVectorizer can count. */
const MOST_COUNTED_CHARACTERS = 64 * MIB;
const TIMES_SHARE = 0.95;
/** Even in a small table, this many values that seldom repeat may be numbers. */
const FEWEST_VALUES = 6;

export function stringRole(column: StringColumn, context: Context): Role {
  const { counts: distinct } = distinctValues(column);
  const counts = distinct.map(({ count }) => count);
  const probe = Array.from(scatteredRows(distinct.length, PROBED_VALUES), (at) =>
    distinct[at].value.slice(0, PROBED_CHARACTERS),
  );
  // A few fixed times, such as the starts of shifts, do better as the categories that they are.
  if (counts.length >= FEWEST_IDS && probe.filter(isTimeOfDay).length >= TIMES_SHARE * probe.length) {
    return timeOfDayRole(column, probe, context);
  }

  const masked = distinct.filter(({ value }) => isMasked(value));
  if (rowsOf(masked) * 2 > rowsOf(distinct)) return maskedRole(masked, counts, context);

  const role = roleAsText(distinct, probe, context);
  const fewest = novelty(counts) > 0.5 ? FEWEST_VALUES : FEWEST_IDS;
  const isFewCategories = role.features[0]?.as === 'category' && counts.length < fewest;
  if (isFewCategories || declaredType(context.name, context.source) === 'string') return role;
  return roleOfValues(column, distinct, role, context);
}

/** What is left of `860xx` names a group, however rare. What is left of `****1234` may still name a person. */
function maskedRole(masked: readonly ValueCount[], counts: Counts, context: Context): Role {
  const namesGroups =
    masked.every(({ value }) => /^\s*\d/.test(value)) && !overflows(counts, context.sampleRate);
  const isId = !namesGroups && !context.requested && isIdentifier(counts, context.sampleRate);
  return isId ? identifierRole() : categoryRole(counts, context);
}

function roleAsText(distinct: readonly ValueCount[], probe: readonly string[], context: Context): Role {
  const counts = distinct.map(({ count }) => count);
  const joined = probe.join(' ');
  const spacedWords = joined.match(/\S+/g)?.length ?? 0;
  const unspacedWords = (joined.match(UNSPACED)?.length ?? 0) / UNSPACED_WORD_CHARACTERS;
  const words = Math.max(spacedWords, unspacedWords) / probe.length;
  const isOpenEnded = novelty(counts) > TEXT_NOVELTY;
  const isText =
    words >= SENTENCE_WORDS
      ? isOpenEnded || counts.length > MOST_STOCK_SENTENCES
      : words >= PHRASE_WORDS && isOpenEnded && counts.length >= FEWEST_IDS;
  if (isText) return textRole(distinct, spacedWords >= unspacedWords, context);
  if (!isIdentifier(counts, context.sampleRate)) return categoryRole(counts, context);
  // The parts of an address or a part number can repeat where the whole does not.
  return context.requested ? textRole(distinct, true, context) : identifierRole();
}

function textRole(distinct: readonly ValueCount[], spaced: boolean, { sql, sampleRate }: Context): Role {
  const characters = distinct.reduce((total, { value, count }) => total + value.length * count, 0);
  const hashed = characters / sampleRate > MOST_COUNTED_CHARACTERS;
  const unit = spaced ? 'words' : 'characters';
  return {
    reason: `text: TF-IDF of its ${unit} and pairs of ${unit}${hashed ? ', hashed as there is so much' : ''}`,
    features: [{ as: 'text', sql, spaced, hashed }],
  };
}

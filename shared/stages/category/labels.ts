// Learning a column's categories and numbering its rows by them, for StringIndexer and RFormula.

import { castColumn } from '../../data/sql/cast.ts';
import { countCodes } from '../../data/table/codes.ts';
import {
  NULL_CODE,
  type NumberColumn,
  type ScalarColumn,
  type StringColumn,
} from '../../data/table/column.ts';
import { Dictionary } from '../../data/table/dictionary.ts';
import { dropUnusedEntries } from '../../data/table/take.ts';
import { valueAt } from '../../data/table/values.ts';
import { quote, UserError } from '../../errors.ts';
import { LIMITS } from '../../limits.ts';
import { type ColumnInfo, derivedFrom, NO_LEVEL, type Traits } from '../column-info.ts';
import type { LabelOrder } from '../param-kit.ts';
import type { HandleInvalid, StagePass } from '../stage-pass.ts';
import { alphabetically, mergeTallies, mostFrequent, type Tally, wordsAt } from '../text/tally.ts';
import { wordLabel } from '../text/word-label.ts';
import { ABSENT, WordSet } from '../text/word-set.ts';

/** Spark's name for the level that `keep` adds. */
const OTHER_LABEL = '__unknown';
const FEW_ENTRIES = 64;

function asText(column: ScalarColumn): StringColumn {
  const text = column.type === 'string' ? column : castColumn(column, 'string');
  if (text.type !== 'string') throw new Error('A cast to string gave another type');
  return text;
}

/** Without `handleInvalid` null is the empty category; with it, as in Spark, null is invalid. */
export function tallyLabels(column: ScalarColumn, input: ColumnInfo, handleInvalid: HandleInvalid): Tally {
  const { codes, dictionary } = withoutManyUnused(asText(column));
  const counts = countCodes(codes, dictionary.size);
  const values = { words: dictionary.utf8(), counts: [counts.subarray(1)] };
  const nulls = { words: Dictionary.ofStrings(['']).utf8(), counts: [counts.subarray(0, 1)] };
  return mergeLabels(handleInvalid || counts[0] === 0 ? [values] : [values, nulls], input);
}

/** Entries that no row uses would count towards the limit; a few are not worth a pass to remove. */
function withoutManyUnused(text: StringColumn): StringColumn {
  return text.dictionary.size > FEW_ENTRIES ? dropUnusedEntries(text) : text;
}

export function mergeLabels(parts: readonly Tally[], { name }: ColumnInfo): Tally {
  const message = `${quote(name)} has over ${LIMITS.categories} categories. Leave it out, or hash it with Tokenizer and HashingTF.`;
  return mergeTallies(parts, {
    words: LIMITS.categories,
    exceeded: () => new UserError('too-many-categories', message, { column: name }),
  });
}

export function orderLabels(
  tally: Tally,
  order: LabelOrder,
  {
    minFrequency = 1,
    maxCategories = LIMITS.categories,
  }: { minFrequency?: number; maxCategories?: number } = {},
): string[] {
  const [counts] = tally.counts;
  const codes = mostFrequent(tally, maxCategories, 'utf8', (code) => counts[code] >= minFrequency);
  if (order === 'frequencyAsc') codes.sort((a, b) => counts[a] - counts[b]);
  if (order === 'alphabetAsc') codes.sort(alphabetically(tally, 'utf8'));
  if (order === 'alphabetDesc') codes.sort(alphabetically(tally, 'utf8')).reverse();
  return wordsAt(tally, codes);
}

export interface Indexer {
  output: Traits;
  index(column: ScalarColumn, run: StagePass): NumberColumn;
}

export function compileIndexer(input: ColumnInfo, labels: string[], handleInvalid: HandleInvalid): Indexer {
  const known = WordSet.of(labels);
  if (known.size < labels.length) {
    throw new UserError('bad-stage', `The labels of ${quote(input.name)} repeat. Fit the stage again.`);
  }
  const keeps = handleInvalid === 'keep';
  const values = keeps ? [...labels, OTHER_LABEL] : labels;
  const otherLevel = keeps ? labels.length : NO_LEVEL;
  const orOther = (level: number) => (level === ABSENT ? otherLevel : level);
  const nullLevel = handleInvalid ? otherLevel : orOther(labels.indexOf(''));
  const label = (level: number) =>
    `${input.title} = ${level < labels.length ? wordLabel(labels[level]) : '(other)'}`;

  function index(column: ScalarColumn, run: StagePass): NumberColumn {
    const text = asText(column);
    const levelOf = known.findAll(text.dictionary.utf8()).map(orOther);
    const levels = new Float64Array(text.codes.length);
    const unseen = lookUp(text.codes, levelOf, nullLevel, levels);
    if (unseen.length === 0) return { type: 'double', values: levels, nulls: undefined };
    const example = valueAt(text, unseen[0]);
    run.meetUnseen(unseen, input, example === null ? null : String(example), handleInvalid);
    const nulls = new Uint8Array(levels.length);
    for (const row of unseen) nulls[row] = 1;
    return { type: 'double', values: levels, nulls };
  }

  return {
    output: {
      ...derivedFrom(input, 'double'),
      levels: { count: values.length, label, values },
      indexed: true,
    },
    index,
  };
}

/** Gives the rows that have no level. */
function lookUp(codes: Int32Array, levelOf: Int32Array, nullLevel: number, levels: Float64Array): number[] {
  const unseen: number[] = [];
  for (let row = 0; row < codes.length; row++) {
    const level = codes[row] === NULL_CODE ? nullLevel : levelOf[codes[row]];
    levels[row] = level;
    if (level === NO_LEVEL) unseen.push(row);
  }
  return unseen;
}

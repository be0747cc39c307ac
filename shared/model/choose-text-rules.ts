// How a text column is to be read, given what the model does with it.

import type { InputField, TextRules } from '../data/formats/cells/field.ts';
import { INFERRED_TYPES, printAs } from '../data/formats/cells/inferred-types.ts';
import { withoutEndPadding, withoutStartPadding } from '../data/formats/cells/padding.ts';
import { nullSpellings, TEXT_NULLS } from '../data/formats/cells/spellings.ts';
import { textReader } from '../data/formats/cells/text-rules.ts';
import type { SourceOptions } from '../data/source/options.ts';
import type { TextUse } from './text-uses.ts';

/** Spark's reader leaves the quotes on a value that has doubled quotes in it or a space before it. */
const STILL_QUOTED = /^ *"(.*)" *$/s;

const has = (uses: TextUse[], ...kinds: TextUse['as'][]) => uses.some(({ as }) => kinds.includes(as));

function valuesOf(uses: TextUse[], ...kinds: TextUse['as'][]): string[] {
  return uses.flatMap(({ as, values }) => (kinds.includes(as) ? values : []));
}

const startsPadded = (text: string) => withoutStartPadding(text) !== text;
const endsPadded = (text: string) => withoutEndPadding(text) !== text;

/**
 * Spark's reader trims nothing and has no word for null, unless the job told it otherwise. A column's labels
 * show what the job did. Where there are none, the defaults are assumed.
 */
export function rulesForImported(field: InputField, uses: TextUse[]): TextRules {
  const isCategory = has(uses, 'indexed', 'filled');
  // Spark's reader makes null of "", so SQL never met the empty text in a file.
  const named = valuesOf(uses, 'filled', 'compared').filter((value) => value !== '');
  const values = [...valuesOf(uses, 'indexed'), ...named];
  const isFreeText = !isCategory && has(uses, 'tokenized', 'computed');
  const takesSpaces = isFreeText || values.some(startsPadded);
  const rules: TextRules = {
    known: [],
    start: takesSpaces ? 'keep' : 'byFile',
    end: takesSpaces || values.some(endsPadded) ? 'keep' : 'byFile',
    nulls: isCategory ? [...TEXT_NULLS.texts] : [],
    printedAs: inferredType(uses),
    takesSpaces,
    isCategory,
    isImported: true,
    showsPadding: !isFreeText && values.length > 0 && values.every(startsPadded),
  };
  const unquoted = values.flatMap((value): TextRules['known'] => {
    const inner = STILL_QUOTED.exec(value)?.[1].replaceAll('""', '"');
    return inner === undefined ? [] : [[inner, value]];
  });
  // Listed even where no rule would change them, to tell them from padding and null words that are in doubt.
  const padding = rules.showsPadding ? 'keep' : 'trim';
  const strictest: TextRules = { ...rules, start: padding, end: padding, nulls: [...TEXT_NULLS.texts] };
  const all = new Set(unquoted.length > 0 ? values : []);
  return {
    ...rules,
    known: [...unquoted.filter(([text]) => !all.has(text)), ...exceptions(field, strictest, values)],
  };
}

/** Labels are values as Spark prints them, so with `inferSchema` the label of `007` is `7`. */
function inferredType(uses: TextUse[]): TextRules['printedAs'] {
  const labels = uses.flatMap(({ as, values, fillers = [] }) =>
    as === 'indexed' || as === 'filled' ? values.filter((value) => !fillers.includes(value)) : [],
  );
  if (labels.length === 0) return undefined;
  return INFERRED_TYPES.find((type) => labels.every((label) => printAs(type, label) === label));
}

/** A category is read by its own text alone, so that neither its file nor the other rows change its score. */
export function rulesForTrained(field: InputField, uses: TextUse[], options: SourceOptions): TextRules {
  const { reading } = field;
  const isCategory = has(uses, 'indexed', 'filled') && !has(uses, 'tokenized', 'computed');
  const nulls = reading
    ? nullSpellings(field).texts
    : (options.nullValues?.map(String) ?? (isCategory ? TEXT_NULLS.texts : []));
  const leadsToPadding = valuesOf(uses, 'computed').some((value) => startsPadded(value) || endsPadded(value));
  const otherwise = has(uses, 'tokenized') || leadsToPadding ? 'keep' : 'byFile';
  const padding = isCategory || reading?.trim ? 'trim' : otherwise;
  const rules: TextRules = { known: [], start: padding, end: padding, nulls: [...nulls], isCategory };

  // SQL may name a value that training's own reading never let through, as in coalesce(a, 'NA').
  const asTrained = textReader(field, { ...rules, start: 'byFile', end: 'byFile' });
  const named = valuesOf(uses, 'filled', 'compared').filter(
    (value) => !reading || asTrained(value) === value,
  );
  // There the empty label is that of null.
  const labels = valuesOf(uses, 'indexed').filter((label) => !reading || label !== '');
  const known = exceptions(field, rules, [...labels, ...named]);
  return { ...rules, known, takesSpaces: isCategory && known.some(([text]) => startsPadded(text)) };
}

/** The values that the rules alone would change in some file. The others need not travel with every shard. */
function exceptions(field: InputField, rules: TextRules, values: string[]): TextRules['known'] {
  const read = textReader({ ...field, reading: { ...field.reading, trim: true } }, rules);
  const changed = values.filter((value) => read(value) !== value || value.includes('\ufffd'));
  return Array.from(new Set(changed), (value) => [value, value]);
}

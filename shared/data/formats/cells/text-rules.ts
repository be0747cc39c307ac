// Reads a text column by what a model knows of it. Files, requests and Parquet's categories all come through here.

import { NULL_CODE, type StringColumn } from '../../table/column.ts';
import { Dictionary } from '../../table/dictionary.ts';
import type { InputField, Padding, TextRules } from './field.ts';
import { printAs } from './inferred-types.ts';
import { withoutEndPadding, withoutStartPadding } from './padding.ts';
import { nullSpellings } from './spellings.ts';

export type TextReader = (text: string) => string | null;

const POINT_ZERO = /^(\d+)\.0$/;

/** A column's reading in one file, with what the model knows of the column. */
export function withRulesOf(known: InputField | undefined, field: InputField): InputField {
  const { textRules, keepsNaN } = known ?? {};
  return { ...field, ...(textRules && { textRules }), ...(keepsNaN && { keepsNaN }) };
}

/** Whether the column's cells are to come with the spaces that follow the separators. */
export function takesSpaces({ textRules }: InputField): boolean {
  return textRules?.takesSpaces === true;
}

export function isTrimmed(padding: Padding, { reading }: InputField): boolean {
  return padding === 'trim' || (padding === 'byFile' && reading?.trim === true);
}

/** What a field's reading says without a model. */
function usualRules(field: InputField): TextRules {
  const nulls = [...nullSpellings(field).texts];
  return { known: [], start: 'byFile', end: 'byFile', nulls, isCategory: false };
}

export function textReader(field: InputField, rules = field.textRules ?? usualRules(field)): TextReader {
  const known = new Map(rules.known);
  const nulls = new Set(rules.nulls);
  const [trimsStart, trimsEnd] = [isTrimmed(rules.start, field), isTrimmed(rules.end, field)];
  const isGarbled = rules.known.some(([text]) => text.includes('\ufffd'));
  // Spark reads a file as UTF-8 unless told otherwise, and each byte of another code page as U+FFFD.
  const find = (text: string) =>
    known.get(text) ?? (isGarbled ? known.get(text.replace(/[^\0-\x7f]/g, '\ufffd')) : undefined);

  return (text) => {
    const started = trimsStart ? withoutStartPadding(text) : text;
    const kept = trimsEnd ? withoutEndPadding(started) : started;
    const value = find(text) ?? (kept === '' ? undefined : (find(started) ?? find(kept)));
    if (value !== undefined) return value;
    // Only text files have no way to tell empty from null.
    if (kept === '' && field.reading) return null;
    if (nulls.has(withoutEndPadding(withoutStartPadding(text)))) return null;
    if (rules.printedAs) return printAs(rules.printedAs, kept) ?? kept;
    return field.reading?.wholeNumbers ? kept.replace(POINT_ZERO, '$1') : kept;
  };
}

/** Reads each entry of the dictionary once. */
export function rereadText(column: StringColumn, read: TextReader): StringColumn {
  const given = column.dictionary.strings();
  const texts = given.map(read);
  if (texts.every((text, code) => text === given[code])) return column;
  return {
    type: 'string',
    codes: column.codes.map((code) => (code === NULL_CODE || texts[code] === null ? NULL_CODE : code)),
    dictionary: Dictionary.ofStrings(texts.map((text) => text ?? '')),
  };
}

/** Text that came with its type, as from Parquet. Only categories are read again, as a request's would be. */
export function readTypedText(column: StringColumn, field: InputField): StringColumn {
  return field.textRules?.isCategory ? rereadText(column, textReader(field)) : column;
}

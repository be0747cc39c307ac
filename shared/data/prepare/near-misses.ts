// SQL compares text exactly, so `Results = 'Fail'` passes over "FAIL" and "Fail " without a word.

import { quote, type Warning } from '../../errors.ts';
import { fold } from '../../words.ts';
import { childrenOf, type Expression } from '../sql/expression.ts';
import { parseExpression } from '../sql/parse.ts';
import { quoteName } from '../sql/quote.ts';
import { nameKey } from '../table/column.ts';
import type { Table } from '../table/table.ts';
import { derivedNames } from './lineage.ts';
import type { Preparation } from './prepare.ts';

/** A column with more values than this holds no keywords. */
const MOST_VALUES = 10_000;
const EQUALITIES = ['=', '!=', '<>', '<=>', 'in'];

const keywordOf = (text: string) => fold(text).replace(/\.$/, '');

/** The first source value that differs from what the pipeline compares it with only in case, padding or form. */
export function nearMissWarning(table: Table, { steps, label }: Preparation): Warning | undefined {
  const expressions = [label, ...steps.flatMap((step) => (step.kind === 'sample' ? [] : step.expression))];
  const keywords = new Map<string, Set<string>>();
  for (const expression of expressions) gatherKeywords(parseExpression(expression), keywords);
  for (const name of derivedNames(steps)) keywords.delete(nameKey(name));

  for (const [name, column] of table.keep(keywords.keys()).columns) {
    if (column.type !== 'string' || column.dictionary.size > MOST_VALUES) continue;
    const exact = keywords.get(nameKey(name)) ?? new Set();
    const byFolded = new Map([...exact].map((keyword) => [keywordOf(keyword), keyword]));
    for (const [code, value] of column.dictionary.strings().entries()) {
      const keyword = exact.has(value) ? undefined : byFolded.get(keywordOf(value));
      if (keyword === undefined || !column.codes.includes(code)) continue;
      const message = `Column ${quote(name)} holds ${quote(value)}, which is not the ${quote(keyword)} that the pipeline compares it with. If they mean the same, list both, or compare lower(trim(${quoteName(name)})).`;
      return { code: 'lookalike-values', message };
    }
  }
  return undefined;
}

function gatherKeywords(expression: Expression, keywords: Map<string, Set<string>>): void {
  const compared = comparedIn(expression);
  const column = compared.find((part) => part.kind === 'column');
  for (const part of compared) {
    if (!column || part.kind !== 'literal' || typeof part.value !== 'string') continue;
    keywords.set(
      nameKey(column.name),
      (keywords.get(nameKey(column.name)) ?? new Set<string>()).add(part.value),
    );
  }
  for (const child of childrenOf(expression)) gatherKeywords(child, keywords);
}

function comparedIn(expression: Expression): Expression[] {
  if (expression.kind === 'call') return EQUALITIES.includes(expression.name) ? expression.args : [];
  if (expression.kind !== 'case' || !expression.subject) return [];
  return [expression.subject, ...expression.branches.map(({ when }) => when)];
}

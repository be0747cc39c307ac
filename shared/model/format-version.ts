// A model is stored in the oldest format that holds it, so that an older release serves what it can and calls the
// rest newer, not damaged.
import { THIS } from '../data/sql/syntax/keywords.ts';
import { type Token, tokenize } from '../data/sql/syntax/lexer.ts';
import type { Field } from '../data/table/column.ts';
import type { FittedStage } from '../stages/stage.ts';

interface Derived {
  inputs: Field[];
  derive: { expression: string }[];
}

/** Of a model in the flat layout. Format 2 adds vector inputs, VectorImputer, and SQL with dotted names, aliases or subqueries. */
export function oldestFormatOf({
  inputs,
  derive,
  label,
  stages,
}: Derived & { label?: Derived & { expression: string }; stages: FittedStage[] }): 1 | 2 {
  const sql = [
    ...[...derive, ...(label ? [label, ...label.derive] : [])].map(({ expression }) => expression),
    ...stages.flatMap((stage) => (stage.type === 'SQLTransformer' ? stage.params.statement : [])),
  ];
  const isNewer =
    [...inputs, ...(label?.inputs ?? [])].some(({ type }) => type === 'vector') ||
    stages.some(({ type }) => type === 'VectorImputer') ||
    sql.some((text) => tokenize(text).some(isNewerSyntax));
  return isNewer ? 2 : 1;
}

function isNewerSyntax({ key, kind, text }: Token, at: number, tokens: Token[]): boolean {
  const [before, after] = [tokens[at - 1], tokens[at + 1]];
  if (key === '.') return before?.text.toUpperCase() !== THIS;
  if (key === 'select') return at > 0;
  if (kind === 'name') return text.toUpperCase() === THIS;
  if (key.toUpperCase() !== THIS || after.key === '.') return false;
  return before?.key !== 'from' || !(after.kind === 'end' || after.key === 'where' || after.key === ';');
}

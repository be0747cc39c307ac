// What a version promises its callers: what it predicts, and from which columns.

import { columnsIn, derivation } from '../../data/prepare/lineage.ts';
import type { Expression } from '../../data/sql/expression.ts';
import { parseExpression } from '../../data/sql/parse.ts';
import { quoteName } from '../../data/sql/quote.ts';
import { findField, nameKey } from '../../data/table/column.ts';
import { quote } from '../../errors.ts';
import type { Model } from '../../model/model.ts';
import type { Pipeline } from '../../pipeline/spec/parse-pipeline.ts';

interface Label {
  expression: string;
  derive: readonly { name: string; expression: string }[];
}

/** An imported model doesn't say what its label was, so only its target can show a change. */
export function labelChange(candidate: Model, live: Model): string | undefined {
  if (!candidate.label || !live.label || meaningOf(candidate.label) === meaningOf(live.label))
    return undefined;
  const [own, earlier] = [candidate.label, live.label].map(({ expression }) => quote(expression));
  return own === earlier
    ? `Its label ${own} is derived differently from that of version ${live.version}.`
    : `Its label is ${own}, and that of version ${live.version} is ${earlier}.`;
}

/** An imported model knows only its label column's name. */
export function hasLabelOf({ label, prepare }: Pipeline, live: Model): boolean {
  const own = { expression: label, derive: derivation(prepare, columnsIn(label)).derive };
  return (
    meaningOf(own) === meaningOf(live.label ?? { expression: quoteName(live.columns.label), derive: [] })
  );
}

export function taskChange({ target }: Model, live: Model): string | undefined {
  if (target.task === live.target.task) return undefined;
  return `Its task is ${target.task}, and that of version ${live.version} is ${live.target.task}, so its answers have other keys.`;
}

export function newInputs(candidate: Model, live: Model): string[] {
  return candidate.inputs.map(({ name }) => name).filter((name) => !findField(live.inputs, name));
}

/** The same for labels that differ only in spelling, or in which parts have a name of their own. */
function meaningOf({ derive, expression }: Label): string {
  const derived = new Map<string, Expression>();
  const inline = (text: string) =>
    JSON.stringify(parseExpression(text), (_key, part: Expression | null) => {
      if (part?.kind !== 'column') return part;
      return derived.get(nameKey(part.name)) ?? nameKey(part.name);
    });
  for (const step of derive) derived.set(nameKey(step.name), JSON.parse(inline(step.expression)));
  return inline(expression);
}

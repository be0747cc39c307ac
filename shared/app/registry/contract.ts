// What a version promises its callers: what it predicts, in which classes, and from which columns.

import type { Expression } from '../../data/sql/expression.ts';
import { parseExpression } from '../../data/sql/parse.ts';
import { findField, nameKey } from '../../data/table/column.ts';
import { quote } from '../../errors.ts';
import type { Model } from '../../model/model.ts';
import type { ClassValue } from '../../tasks/classification/classes.ts';
import { className } from '../../words.ts';

const CLASSES_SHOWN = 8;

type Label = NonNullable<Model['label']>;

/** An imported model doesn't say what its label was, so only its classes can show a change. */
export function labelChange(candidate: Model, live: Model): string | undefined {
  if (!candidate.label || !live.label || meaningOf(candidate.label) === meaningOf(live.label))
    return undefined;
  const [own, earlier] = [candidate.label, live.label].map(({ expression }) => quote(expression));
  return own === earlier
    ? `Its label ${own} is derived differently from that of version ${live.version}.`
    : `Its label is ${own}, and that of version ${live.version} is ${earlier}.`;
}

export function classChange(candidate: Model, live: Model): string | undefined {
  const [own, earlier] = [candidate.classes, live.classes];
  const than = `version ${live.version}`;
  const added = own.filter((value) => !earlier.includes(value));
  const lost = earlier.filter((value) => !own.includes(value));
  if (added.length > 0 && lost.length > 0)
    return `Its classes have ${list(added)} where those of ${than} have ${list(lost)}.`;
  if (added.length > 0) return `Its classes have ${list(added)}, which those of ${than} lack.`;
  if (lost.length > 0) return `Its classes lack ${list(lost)}, which those of ${than} have.`;
  if (own.some((value, at) => value !== earlier[at]))
    return `Its classes, and so its probabilities, are in the order ${list(own)}, and those of ${than} in the order ${list(earlier)}.`;
  return undefined;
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

function list(classes: readonly ClassValue[]): string {
  return (
    classes.slice(0, CLASSES_SHOWN).map(className).join(', ') + (classes.length > CLASSES_SHOWN ? ', …' : '')
  );
}

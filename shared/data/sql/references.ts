import { nameKey } from '../table/column.ts';
import { childrenOf, type Expression } from './expression.ts';

/** Each column once, as first spelled, in order of appearance. */
export function referencedColumns(expression: Expression): string[] {
  const names = new Map<string, string>();
  const visit = (part: Expression): void => {
    if (part.kind !== 'column') childrenOf(part).forEach(visit);
    else if (!names.has(nameKey(part.name))) names.set(nameKey(part.name), part.name);
  };
  visit(expression);
  return [...names.values()];
}

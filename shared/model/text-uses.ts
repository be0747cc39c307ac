// What a model does with each raw column, found by working back from its features.

import { childrenOf, type Expression } from '../data/sql/expression.ts';
import { parseExpression } from '../data/sql/parse.ts';
import { parseSelect } from '../data/sql/select.ts';
import { findField, nameKey } from '../data/table/column.ts';
import { Lineage, type LinkNode, type Node } from '../stages/lineage.ts';
import type { FittedStage } from '../stages/stage.ts';
import { learnerInputs } from './feature-vector.ts';
import type { DerivedColumn, Model } from './model.ts';

/**
 * - `indexed`: its values are categories, and `values` are the labels. `filled`: so they are, after SQL that
 *   passes them on, as `coalesce` does.
 * - `compared`: `values` are those that SQL tells apart.
 * - `tokenized`; `computed` with in any other way. `values` are the labels or patterns that it leads to.
 */
export interface TextUse {
  as: 'indexed' | 'filled' | 'compared' | 'tokenized' | 'computed';
  values: readonly string[];
  /** The values that SQL puts in on the way. */
  fillers?: string[];
}

/** By name key. */
export type TextUses = Map<string, TextUse[]>;

type Found = [name: string, uses: TextUse[]][];

const EQUALITIES = new Set(['=', '!=', '<=>', 'equal_null', 'in']);
const FILLERS = new Set(['coalesce', 'nvl', 'ifnull']);
const NULL_TESTS = new Set(['isnull', 'isnotnull']);

export function usesOfFeatures({ stages, columns, derive }: Model): TextUses {
  const lineage = new Lineage([], stages, { everyRow: true });
  const usesOf = new Map<Node, TextUse[]>();
  const found: Found = [];
  for (const node of lineage.behind(learnerInputs(columns).map((name) => lineage.find(name))).reverse()) {
    const wanted = usesOf.get(node) ?? [];
    if (!('link' in node)) found.push([node.name, wanted]);
    else {
      const at = lineage.stages[node.stage].indexOf(node);
      for (const [name, uses] of usesInStage(stages[node.stage], node, at, wanted)) {
        const input = findField(node.inputs, name);
        if (input) usesOf.set(input, joined(usesOf.get(input), uses));
      }
    }
  }
  return beforeDeriving(derive, found);
}

export function usesOfLabel(
  { derive, expression }: NonNullable<Model['label']>,
  labelNames: string[],
): TextUses {
  return beforeDeriving(
    derive,
    usesInSql(parseExpression(expression), [{ as: 'indexed', values: labelNames }]),
  );
}

function beforeDeriving(derive: readonly DerivedColumn[], found: Found): TextUses {
  const usesOf: TextUses = new Map();
  const add = (more: Found) => {
    for (const [name, uses] of more) usesOf.set(nameKey(name), joined(usesOf.get(nameKey(name)), uses));
  };
  add(found);
  for (const { name, expression } of derive.toReversed()) {
    const wanted = usesOf.get(nameKey(name));
    usesOf.delete(nameKey(name));
    if (wanted) add(usesInSql(parseExpression(expression), wanted));
  }
  return usesOf;
}

/** Each use once, or a column that many others come from would gather them without end. */
function joined(uses: TextUse[] = [], more: TextUse[]): TextUse[] {
  const isNew = (use: TextUse) => !uses.some(({ as, values }) => as === use.as && values === use.values);
  return [...uses, ...more.filter(isNew)];
}

function usesInStage(
  { type, params, state }: FittedStage,
  node: LinkNode,
  at: number,
  wanted: TextUse[],
): Found {
  const [input] = node.link.reads;
  switch (type) {
    case 'StringIndexer':
      return [[input, [{ as: 'indexed', values: state.labelsArray[at] }]]];
    case 'RFormula':
      return state.levels.map(({ column, labels }) => [column, [{ as: 'indexed', values: labels }]]);
    case 'Tokenizer':
    case 'RegexTokenizer':
      return [[input, [{ as: 'tokenized', values: [] }]]];
    case 'SQLTransformer':
      return usesInSql(expressionsOf(params)[at], wanted);
    default:
      return [];
  }
}

const selected = new WeakMap<object, Expression[]>();

/** Remembered, as a statement is asked about for each of its columns, and may have hundreds. */
function expressionsOf(params: { statement: string }): Expression[] {
  const expressions =
    selected.get(params) ??
    parseSelect(params.statement).items.flatMap((item) => (item.kind === 'star' ? [] : item.expression));
  selected.set(params, expressions);
  return expressions;
}

function usesInSql(expression: Expression, wanted: TextUse[]): Found {
  const all = (parts: Expression[], uses: TextUse[]) => parts.flatMap((part) => usesInSql(part, uses));
  const compared = (parts: Expression[]) => all(parts, [{ as: 'compared', values: literalsAmong(parts) }]);
  const passedBeside = (others: Expression[]) =>
    recast(wanted, { indexed: 'filled' }).map((use) => ({
      ...use,
      fillers: [...(use.fillers ?? []), ...literalsAmong(others)],
    }));
  // Only some rows take such a branch, so the labels are not all the values that the column had.
  const chosen = recast(wanted, { indexed: 'compared', filled: 'compared' });

  if (expression.kind === 'column') return [[expression.name, wanted]];
  if (expression.kind === 'cast' && expression.type === 'string')
    return usesInSql(expression.operand, wanted);
  if (expression.kind === 'case') {
    const { subject, branches, otherwise } = expression;
    const whens = branches.map(({ when }) => when);
    const results = branches.map(({ result }) => result);
    return [
      ...(subject ? compared([subject, ...whens]) : all(whens, [])),
      ...all(results, chosen),
      ...(otherwise ? usesInSql(otherwise, passedBeside(results)) : []),
    ];
  }
  const parts = childrenOf(expression);
  const name = expression.kind === 'call' ? expression.name : '';
  if (EQUALITIES.has(name) || NULL_TESTS.has(name)) return compared(parts);
  if (FILLERS.has(name)) return all(parts, passedBeside(parts));
  if (name === 'nullif') return [...compared(parts), ...usesInSql(parts[0], passedBeside([]))];
  if (name === 'if') return [...usesInSql(parts[0], []), ...all(parts.slice(1), chosen)];
  const computed = recast(wanted, { indexed: 'computed', filled: 'computed', compared: 'computed' });
  const patterns = name.endsWith('like') || name === 'startswith' ? literalsAmong(parts) : [];
  return all(parts, [...computed, { as: 'computed', values: patterns }]);
}

function recast(uses: TextUse[], kinds: Partial<Record<TextUse['as'], TextUse['as']>>): TextUse[] {
  return uses.map((use) => ({ ...use, as: kinds[use.as] ?? use.as }));
}

function literalsAmong(parts: Expression[]): string[] {
  return parts.flatMap((part) =>
    part.kind === 'literal' && typeof part.value === 'string' ? part.value : [],
  );
}

// Turns a fitted formula's columns into its feature vector.
import { type Column, nameKey } from '../../data/table/column.ts';
import { compileIndexer } from '../category/labels.ts';
import { type ColumnInfo, expectKind, type Layout } from '../column-info.ts';
import type { Operation } from '../definition.ts';
import type { HandleInvalid, StagePass } from '../stage-pass.ts';
import { assemble, type Part, vectorPart } from '../vector/assemble.ts';
import { assembledTraits, levelBlock, plainBlock } from '../vector/blocks.ts';
import { factorOf, product, productLayout } from './interaction.ts';

export interface FormulaState {
  /** The columns of each term, in the order of the features. */
  terms: string[][];
  hasIntercept: boolean;
  /** The text columns among the terms, by name. */
  levels: { column: string; labels: string[] }[];
}

interface Variable {
  /** Its place among the operation's inputs. */
  at: number;
  /** After indexing, if it is text. */
  info: ColumnInfo;
  index?(column: Column, run: StagePass): Column;
}

interface EncodedTerm {
  layout: Layout;
  part(columns: Column[], run: StagePass): Part;
}

export function compileFormula(
  { terms, hasIntercept, levels }: FormulaState,
  inputs: ColumnInfo[],
  { featuresCol, handleInvalid }: { featuresCol: string; handleInvalid?: HandleInvalid },
): Operation {
  const labelsOf = new Map(levels.map(({ column, labels }) => [nameKey(column), labels]));
  const variables = inputs.map((input, at): Variable => {
    const labels = labelsOf.get(nameKey(input.name));
    if (!labels) return { at, info: input };
    expectKind(input, 'single values');
    const { output, index } = compileIndexer(input, labels, handleInvalid);
    return { at, info: { ...output, name: input.name }, index };
  });
  const byKey = new Map(variables.map((variable) => [nameKey(variable.info.name), variable]));
  const termVariables = terms.map((term) => term.flatMap((name) => byKey.get(nameKey(name)) ?? []));
  // Without an intercept, the first text term keeps the level that the others drop.
  const keepsAll = hasIntercept
    ? undefined
    : termVariables.find((term) => term.length === 1 && term[0].index);

  const encoded = termVariables.map((term): EncodedTerm => {
    if (term.length > 1) return interaction(term, handleInvalid);
    const [{ at, info, index }] = term;
    const size = Math.max(0, (info.levels?.count ?? 0) - Number(term !== keepsAll));
    const { layout, part } = index ? levelBlock(info, size) : plainBlock(info, handleInvalid);
    return { layout, part: (columns, run) => part(columns[at], run) };
  });
  const layouts = encoded.map((term) => term.layout);

  return {
    output: assembledTraits(featuresCol, layouts),
    // Blocks take a one-hot vector as its index.
    inputs: inputs.map((input) => input.oneHotOf ?? input),
    apply(given, run) {
      const columns = variables.map(({ at, index }) => (index ? index(given[at], run) : given[at]));
      const parts = encoded.map((term) => term.part(columns, run));
      return assemble(parts, run.rows);
    },
  };
}

function interaction(variables: Variable[], handleInvalid: HandleInvalid): EncodedTerm {
  const factors = variables.map(({ info }) => factorOf(info, handleInvalid));
  return {
    layout: factors.map((factor) => factor.layout).reduce(productLayout),
    part: (columns, run) =>
      vectorPart(factors.map((factor, i) => factor.vector(columns[variables[i].at], run)).reduce(product)),
  };
}

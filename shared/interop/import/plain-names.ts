// Spark's parameters put a name with a dot in back quotes, and sparklyr's SQL has aliases and subqueries.
import { flattenStatement, printSelect } from '../../data/sql/flatten.ts';
import { unquoteName } from '../../data/sql/quote.ts';
import type { FittedStage } from '../../stages/stage.ts';

/** The same stage, naming each column that it reads by the column's own name. */
export function withPlainNames(stage: FittedStage): FittedStage {
  if (stage.type === 'SQLTransformer')
    return { ...stage, params: { statement: printSelect(flattenStatement(stage.params.statement)) } };
  if (stage.type === 'RFormula') {
    const terms = stage.state.terms.map((term) => term.map(unquoteName));
    const levels = stage.state.levels.map(({ column, labels }) => ({ column: unquoteName(column), labels }));
    return { ...stage, state: { ...stage.state, terms, levels } };
  }
  const { inputCol, inputCols }: { inputCol?: string; inputCols?: string[] } = stage.params;
  const names = {
    ...(inputCol && { inputCol: unquoteName(inputCol) }),
    ...(inputCols && { inputCols: inputCols.map(unquoteName) }),
  };
  return { ...stage, params: { ...stage.params, ...names } } as FittedStage;
}

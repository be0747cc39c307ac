import { compileExpression, compileFilter } from '../data/sql/compile.ts';
import type { Expression } from '../data/sql/expression.ts';
import { referencedColumns } from '../data/sql/references.ts';
import { parseSelect, type Select } from '../data/sql/select.ts';
import { type Column, nameKey } from '../data/table/column.ts';
import { Table } from '../data/table/table.ts';
import { quote, UserError } from '../errors.ts';
import type { ColumnInfo } from './column-info.ts';
import { defineStage, type Link } from './definition.ts';

export const sqlTransformer = defineStage({
  params: ({ z, parsedBy }) => z.strictObject({ statement: parsedBy(parseStatement) }),
  overwrites: true,
  selection: ({ statement }) =>
    parseSelect(statement).items.map((item) => (item.kind === 'star' ? null : item.name)),
  links({ statement }) {
    const { items, where } = parseSelect(statement);
    const columns = items.flatMap((item) =>
      item.kind === 'star' ? [] : columnLink(item.expression, item.name),
    );
    return where ? [filterLink(where), ...columns] : columns;
  },
});

function parseStatement(statement: string): Select {
  const select = parseSelect(statement);
  const keys = new Set<string>();
  for (const item of select.items) {
    if (item.kind === 'star') continue;
    if (keys.has(nameKey(item.name))) {
      throw new UserError(
        'bad-stage',
        `The statement makes ${quote(item.name)} twice. Give each column its own name.`,
      );
    }
    keys.add(nameKey(item.name));
  }
  return select;
}

function columnLink(expression: Expression, name: string): Link {
  return {
    reads: referencedColumns(expression),
    writes: name,
    compile(inputs) {
      // A column of any type passes through, with all that is known of it.
      if (expression.kind === 'column') return { output: inputs[0], apply: ([column]) => column };
      const { type, evaluate } = compileExpression(expression, inputs);
      const sources = new Set(inputs.map((input) => input.source));
      return {
        output: { type, source: sources.size === 1 ? inputs[0].source : name, title: name },
        apply: (columns, { rows }) => evaluate(tableOf(inputs, columns, rows)),
      };
    },
  };
}

function filterLink(condition: Expression): Link {
  return {
    reads: referencedColumns(condition),
    dropsRows: true,
    compile(inputs) {
      const filter = compileFilter(condition, inputs);
      return {
        apply(columns, run) {
          const passed = filter(tableOf(inputs, columns, run.rows));
          for (let row = 0, next = 0; row < run.rows; row++) {
            if (next < passed.length && passed[next] === row) next++;
            else run.drop(row);
          }
          return undefined;
        },
      };
    },
  };
}

function tableOf(inputs: readonly ColumnInfo[], columns: readonly Column[], rows: number): Table {
  return new Table(
    rows,
    inputs.map(({ name }, at) => [name, columns[at]]),
  );
}

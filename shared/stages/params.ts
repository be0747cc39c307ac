// The columns that a stage's parameters name.
import type * as z from 'zod';
import { nameKey } from '../data/table/column.ts';
import type { ColumnInfo } from './column-info.ts';
import type { Link, Operation } from './definition.ts';

interface ColumnParams {
  inputCol?: string;
  outputCol?: string;
  inputCols?: string[];
  outputCols?: string[];
  handleInvalid?: string;
}

export function checkColumnPairs(params: ColumnParams, context: z.RefinementCtx): void {
  const { inputCol, outputCol, inputCols, outputCols } = params;
  if (inputCol && outputCol && !inputCols && !outputCols) return;
  if (inputCol || outputCol || !inputCols || !outputCols) {
    context.addIssue({ code: 'custom', message: 'Give inputCol and outputCol, or inputCols and outputCols' });
  } else if (
    inputCols.length !== outputCols.length ||
    new Set(outputCols.map(nameKey)).size < inputCols.length
  ) {
    context.addIssue({
      code: 'custom',
      path: ['outputCols'],
      message: `Give ${inputCols.length} different names, one for each of inputCols`,
    });
  }
}

/** Either form of the column parameters, as a list. */
export function columnPairs(params: ColumnParams): { input: string; output: string }[] {
  const { inputCol, outputCol, inputCols = [], outputCols = [] } = params;
  if (inputCol && outputCol) return [{ input: inputCol, output: outputCol }];
  return inputCols.map((input, at) => ({ input, output: outputCols[at] }));
}

/** The links of a stage that turns each input column into one output column. */
export function linkPairs(
  params: ColumnParams,
  compile: (input: ColumnInfo, at: number) => Operation,
): Link[] {
  return columnPairs(params).map(({ input, output }, at) => ({
    reads: [input],
    writes: output,
    dropsRows: params.handleInvalid === 'skip',
    compile: ([info]) => compile(info, at),
  }));
}

import { seriesColour } from '../../../html/layout.ts';
import type { Results } from '../../task-report.ts';
import type { ClassEvaluation } from '../evaluation.ts';
import type { Classes } from '../target.ts';

export type ClassResults = Results<Classes, ClassEvaluation>;

/** A class keeps its colour through the report. The positive class has the first. */
export function classColour({ evaluations: { train } }: ClassResults, index: number): string {
  return seriesColour(train.positive === undefined ? index : Number(index !== train.positive));
}

/** The indices of the largest classes, in order. */
export function largestClasses({ perClass }: ClassEvaluation, most: number): number[] {
  const largest = [...perClass.keys()].sort((a, b) => perClass[b].rows - perClass[a].rows).slice(0, most);
  return largest.sort((a, b) => a - b);
}

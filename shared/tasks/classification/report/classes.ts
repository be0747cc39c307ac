import { seriesColour } from '../../../html/layout.ts';
import type { ReportData } from '../../../report/report-data.ts';
import type { Evaluation } from '../evaluation.ts';

/** The test rows if there are any. */
export function judged({ evaluations: { train, test } }: ReportData): {
  evaluation: Evaluation;
  noun: string;
} {
  return test ? { evaluation: test, noun: 'test row' } : { evaluation: train, noun: 'training row' };
}

/** A class keeps its colour through the report. The positive class has the first. */
export function classColour({ evaluations: { train } }: ReportData, index: number): string {
  return seriesColour(train.positive === undefined ? index : Number(index !== train.positive));
}

/** The indices of the largest classes, in order. */
export function largestClasses({ perClass }: Evaluation, most: number): number[] {
  const largest = [...perClass.keys()].sort((a, b) => perClass[b].rows - perClass[a].rows).slice(0, most);
  return largest.sort((a, b) => a - b);
}

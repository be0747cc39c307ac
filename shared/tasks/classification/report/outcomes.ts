import type { Category } from '../../../html/charts/categories.ts';
import { barChart } from '../../../html/charts/shares.ts';
import type { Content } from '../../../html/html.ts';
import { card } from '../../../html/layout.ts';
import { valueLabel } from '../../../html/text.ts';
import { sum } from '../../../sum.ts';
import { counted } from '../../../words.ts';
import type { ClassResults } from './classes.ts';
import { classColour, largestClasses } from './classes.ts';

const MOST_OUTCOMES = 15;

export function outcomesCard(data: ClassResults): Content {
  const { train, test } = data.evaluations;
  const rowsOf = (index: number) => train.perClass[index].rows + (test?.perClass[index].rows ?? 0);
  const total = train.metrics.rows + (test?.metrics.rows ?? 0);
  const shown = largestClasses(train, MOST_OUTCOMES);
  const outcomes: Category[] = shown.map((index) => ({
    label: valueLabel(data.target.classes[index]),
    rows: rowsOf(index),
  }));
  if (shown.length < data.target.classes.length) {
    const label = counted(data.target.classes.length - shown.length, 'other');
    outcomes.push({ label, rows: total - sum(shown.map(rowsOf)), isRemainder: true });
  }
  const chart = barChart(outcomes, (position) => classColour(data, shown[position]));
  return card('Outcomes', `The classes of all ${counted(total, 'labelled row')}.`, chart);
}

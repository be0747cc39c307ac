import { SERIES_COLOURS } from '../../../html/layout.ts';
import { valueLabel } from '../../../html/text.ts';
import { counted } from '../../../words.ts';
import type { TaskReport } from '../../task-report.ts';
import type { ClassEvaluation } from '../evaluation.ts';
import type { Classes } from '../target.ts';
import { classColour, largestClasses } from './classes.ts';
import { outcomesCard } from './outcomes.ts';
import { performanceSection } from './performance.ts';
import { verdict } from './verdict.ts';

const MOST_CURVES = 5;

export const report: TaskReport<Classes, ClassEvaluation> = {
  fact: ({ classes }) => counted(classes.length, 'class', 'classes'),
  verdict,
  performanceSection,
  labelCard: outcomesCard,
  labelColumn: ({ classes }) => ({ heading: 'Class', cell: (label) => valueLabel(classes[label]) }),
  labelKey(results) {
    const { classes } = results.target;
    if (classes.length > SERIES_COLOURS) return undefined;
    return classes.map((value, index) => ({
      label: typeof value === 'string' ? valueLabel(value) : `Class ${value}`,
      colour: classColour(results, index),
    }));
  },
  responseAxis(results) {
    const { train } = results.evaluations;
    const drawn = train.positive === undefined ? largestClasses(train, MOST_CURVES) : [train.positive];
    const series = drawn.map((index) => ({
      index,
      label: valueLabel(results.target.classes[index], 24),
      colour: classColour(results, index),
    }));
    const title = series.length === 1 ? `Probability of ${series[0].label}` : 'Probability';
    return { title, isShare: true, series };
  },
};

import type { ScoringSummary } from '../../shared/batch/summary.ts';
import { figuresOf } from './describe.ts';

export function describeScoring({ rows, metrics }: Pick<ScoringSummary, 'rows' | 'metrics'>): string {
  const scored = `${rows} ${rows === 1 ? 'row' : 'rows'} scored`;
  if (!metrics) return scored;
  const figures = figuresOf(metrics)
    .map((figure) => figure.join(' '))
    .join(', ');
  return `${scored}; on the ${metrics.rows} with a label: ${figures}`;
}

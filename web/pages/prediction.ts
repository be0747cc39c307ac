import type { Predictions } from '../../shared/app/api/responses.ts';
import { type Child, h } from '../dom.ts';
import { meter, note, table, warningList } from '../parts/layout.ts';
import type { TaskView } from '../tasks/view.ts';

export function predictionView(view: TaskView, response: Predictions): Child {
  return [view.answer(response), warningList(response.warnings), reasons(view, response)];
}

function reasons(view: TaskView, response: Predictions): Child {
  const [{ explanation }] = response.predictions;
  if (!explanation) return undefined;
  const { contributions, intercept, remainder, margin } = explanation;
  const signed = (value: number) => (value < 0 ? '−' : '+') + view.formatEffect(Math.abs(value));
  const terms = [
    ...contributions.map(({ column, feature, contribution }) => ({
      title: featureTitle(column, feature),
      contribution,
    })),
    ...(remainder === 0
      ? []
      : [{ title: h('span', { class: 'muted' }, 'All other features'), contribution: remainder }]),
    { title: h('span', { class: 'muted' }, 'Intercept'), contribution: intercept },
  ];
  const largest = Math.max(Number.MIN_VALUE, ...terms.map(({ contribution }) => Math.abs(contribution)));
  const bar = (contribution: number) =>
    h(
      'span',
      { class: 'axis' },
      meter(Math.abs(contribution) / largest / 2, contribution < 0 ? 'against' : 'towards'),
    );
  return [
    h('h3', {}, 'Why'),
    table('Contributions', terms, [
      { heading: 'Feature', cell: ({ title }): Child => title, style: 'wrap' },
      {
        heading: h('span', { class: 'unseen' }, 'Bar'),
        cell: ({ contribution }) => bar(contribution),
        style: 'half',
      },
      { heading: 'Effect', cell: ({ contribution }) => signed(contribution), style: 'figure' },
    ]),
    note(view.aboutEffects(response, signed(margin))),
  ];
}

/** A category or a range names its column already; a word does not. */
function featureTitle(column: string, feature: string): Child {
  if (feature === column || feature.startsWith(`${column} `)) return h('bdi', {}, feature);
  return [h('bdi', {}, feature), ' ', h('span', { class: 'muted' }, 'in ', h('bdi', {}, column))];
}

import type { Predictions } from '../../shared/app/api/responses.ts';
import { percent } from '../../shared/words.ts';
import { type Child, h } from '../dom.ts';
import { shownValue } from '../words.ts';
import { meter, note, table, warningList } from './layout.ts';

type Explanation = NonNullable<Predictions['predictions'][number]['explanation']>;

const SHOWN_CLASSES = 8;

export function describePrediction({
  classes,
  predictions: [{ prediction, probability }],
}: Predictions): string {
  return `Predicted ${shownValue(prediction)}, with a probability of ${percent(probability[classes.indexOf(prediction)])}.`;
}

export function predictionView({ classes, predictions, warnings }: Predictions): Child {
  const [{ prediction, probability, explanation }] = predictions;
  const likeliest = classes
    .map((value, i) => ({ value, share: probability[i] }))
    .sort((a, b) => b.share - a.share)
    .slice(0, SHOWN_CLASSES);
  return [
    h('p', { class: 'value' }, h('bdi', {}, shownValue(prediction))),
    table('Probabilities', likeliest, [
      { heading: 'Class', cell: ({ value }) => h('bdi', {}, shownValue(value)), style: 'wrap' },
      {
        heading: h('span', { class: 'unseen' }, 'Bar'),
        cell: ({ value, share }) =>
          h('span', { class: 'track' }, meter(share, value === prediction ? '' : 'faint')),
        style: 'half',
      },
      { heading: 'Probability', cell: ({ share }) => percent(share), style: 'figure' },
    ]),
    warningList(warnings),
    explanation && reasons(explanation),
  ];
}

function reasons({ class: explained, contributions, intercept, remainder, margin }: Explanation): Child {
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
    note(
      'Positive effects speak for ',
      h('bdi', {}, shownValue(explained)),
      `, negative ones against. They add up to the margin, ${signed(margin)}.`,
    ),
  ];
}

/** A category or a range names its column already; a word does not. */
function featureTitle(column: string, feature: string): Child {
  if (feature === column || feature.startsWith(`${column} `)) return h('bdi', {}, feature);
  return [h('bdi', {}, feature), ' ', h('span', { class: 'muted' }, 'in ', h('bdi', {}, column))];
}

const signed = (value: number) => `${value < 0 ? '−' : '+'}${Math.abs(value).toFixed(3)}`;

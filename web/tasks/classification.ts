import type { Predictions } from '../../shared/app/api/responses.ts';
import { count, counted, percent } from '../../shared/words.ts';
import { h } from '../dom.ts';
import { field } from '../parts/controls.ts';
import { meter, table } from '../parts/layout.ts';
import { shownValue } from '../words.ts';
import type { LabelView, TaskView } from './view.ts';

const SHOWN_CLASSES = 8;
/** More values than this in the first rows suggest a quantity or an id. */
const PLAUSIBLE_CLASSES = 50;

type ClassValue = string | number;
type Answer = Predictions['predictions'][number];

interface ClassPredictions extends Predictions {
  classes: ClassValue[];
  predictions: (Answer & { probability: number[]; explanation?: { class: ClassValue } })[];
}

const label: LabelView = {
  title: 'Classes',
  meaning: 'Each value is a class. The model predicts the likeliest, with the probability of each.',
  takes: () => true,
  caution({ name, distinct }, rows) {
    if (distinct > PLAUSIBLE_CLASSES)
      return `${name} has ${count(distinct)} values in these rows, and each would be a class.`;
    if (rows > 0 && distinct < 2)
      return `${name} has ${counted(distinct, 'value')} in these rows. A classifier needs two.`;
  },
  options({ complete, distinct, values }) {
    const classes = complete && distinct <= 2 ? values : [];
    const positive = h(
      'select',
      { disabled: classes.length === 0 },
      h('option', {}, 'The last in sort order'),
      classes.map((value) => h('option', {}, shownValue(value))),
    );
    const hint = 'Of two classes, the one to find: precision and recall are about it.';
    return {
      fields: field('Positive class', positive, hint),
      keys: () => ({ positive: classes[positive.selectedIndex - 1] }),
    };
  },
};

export const classification: TaskView<ClassPredictions> = {
  label,
  inWords: ({ classes, predictions: [{ prediction, probability }] }) =>
    `Predicted ${shownValue(prediction)}, with a probability of ${percent(probability[classes.indexOf(prediction)])}.`,
  answer({ classes, predictions: [{ prediction, probability }] }) {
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
    ];
  },
  formatEffect: (size) => size.toFixed(3),
  aboutEffects: ({ predictions: [{ prediction, explanation }] }, total) => [
    'Positive effects speak for ',
    h('bdi', {}, shownValue(explanation?.class ?? prediction)),
    `, negative ones against. They add up to the margin, ${total}.`,
  ],
};

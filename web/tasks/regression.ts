import type { Predictions } from '../../shared/app/api/responses.ts';
import { figure, percent } from '../../shared/words.ts';
import { h } from '../dom.ts';
import { note } from '../parts/layout.ts';
import type { TaskView } from './view.ts';

const LEVEL = 0.9;
const NUMBER_TYPES: unknown[] = ['int', 'long', 'float', 'double'];
/** Enough to tell any two doubles apart. */
const MOST_DIGITS = 17;

type Answer = Predictions['predictions'][number] & { prediction: number; interval?: [number, number] };

interface QuantityPredictions extends Predictions {
  predictions: Answer[];
}

export const regression: TaskView<QuantityPredictions> = {
  label: {
    title: 'A quantity',
    meaning: 'The model predicts a number, and is judged by how far off it is.',
    takes: ({ type }) => NUMBER_TYPES.includes(type),
  },
  query: (model): Record<string, string> =>
    'hasIntervals' in model && model.hasIntervals ? { interval: String(LEVEL) } : {},
  inWords({ predictions: [answer] }) {
    const [value, low, high] = figures(answer);
    return `Predicted ${value}${answer.interval ? `, with a ${percent(LEVEL)} interval from ${low} to ${high}` : ''}.`;
  },
  answer({ predictions: [answer] }) {
    const [value, low, high] = figures(answer);
    return h(
      'div',
      {},
      h('p', { class: 'value' }, value),
      answer.interval && [
        h('p', {}, `${percent(LEVEL)} interval: `, h('strong', {}, `${low} to ${high}`)),
        note(
          `It is meant to hold the actual value for ${percent(LEVEL)} of rows. The report says how often it did.`,
        ),
      ],
    );
  },
  formatEffect: figure,
  aboutEffects: ({ predictions: [{ prediction, explanation }] }, total) =>
    explanation?.margin === prediction
      ? 'The effects are in the units of the label, and add up to the prediction.'
      : `The effects add up to ${total}, which the model's link function turns into the prediction.`,
};

/** The prediction and its interval's ends, with more digits where a narrow interval needs them. */
function figures({ prediction, interval }: Answer): string[] {
  const values = [prediction, ...(interval ?? [])];
  const areApart = (texts: string[]) => new Set(texts).size === new Set(values).size;
  let texts = values.map(figure);
  for (let digits = 5; digits <= MOST_DIGITS && !areApart(texts); digits++)
    texts = values.map((value) => String(Number(value.toPrecision(digits))));
  return texts;
}

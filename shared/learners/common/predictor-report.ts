import type { Content } from '../../html/html.ts';
import type { TableColumn } from '../../html/layout.ts';
import { card, meter, section, seriesColour, table } from '../../html/layout.ts';
import { figure } from '../../words.ts';
import type { NamedFeature } from '../learner.ts';
import { featureName } from './feature-name.ts';
import type { PredictorImportance } from './predictor-training.ts';

const MOST_FEATURES = 15;
const SMALLEST_P = 0.001;

type Feature = NamedFeature<PredictorImportance>;

export function featuresSection(all: readonly Feature[]): Content {
  if (all.length === 0) return undefined;
  const [{ importance: strongest, margin, whyNot }] = all;
  const tests: TableColumn<Feature>[] = [
    {
      heading: 'Standard error',
      cell: ({ estimate }) => estimate && figure(estimate.standardError),
      style: 'figure',
    },
    { heading: 'p-value', cell: ({ estimate }) => estimate && pValueText(estimate.pValue), style: 'figure' },
  ];
  const list = table<Feature>('Strongest features', all.slice(0, MOST_FEATURES), [
    { heading: 'Feature', cell: featureName, style: 'wrap' },
    {
      heading: 'Strength',
      cell: ({ importance, coefficient }) =>
        meter(importance / strongest, seriesColour(coefficient > 0 ? 0 : 1)),
      style: 'bar',
    },
    {
      heading: 'Coefficient',
      cell: ({ coefficient }) => `${coefficient > 0 ? '+' : ''}${figure(coefficient)}`,
      style: 'figure',
    },
    ...(whyNot ? [] : tests),
  ]);
  const note = whyNot
    ? `There are no standard errors, since ${whyNot}.`
    : 'Standard errors and p-values hold for independent rows, and only if the model has the right form.';
  return section(
    'What it relies on',
    `A coefficient adds to ${margin} for each unit of its feature, which is a standard deviation where the stages scale it. Strength is its size times how much the feature varies. Neither shows a cause.`,
    card('Strongest features', note, list),
  );
}

const pValueText = (value: number) => (value < SMALLEST_P ? `<${SMALLEST_P}` : value.toFixed(3));

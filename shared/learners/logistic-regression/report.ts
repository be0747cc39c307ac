import { type Content, html } from '../../html/html.ts';
import { card, MUTED_COLOUR, meter, section, table } from '../../html/layout.ts';
import type { ClassResults } from '../../tasks/classification/report/classes.ts';
import { classColour } from '../../tasks/classification/report/classes.ts';
import { labelName } from '../../words.ts';
import { featureName } from '../common/feature-name.ts';
import type { Importance, NamedFeature } from '../learner.ts';

const MOST_FEATURES = { binomial: 10, multinomial: 6 };
const MOST_CLASSES = 12;

export interface ClassImportance extends Importance {
  /** Multinomial: the index of the class whose coefficient this is. */
  class?: number;
  /** Binomial: on the log odds of class 1, whichever class is positive. */
  coefficient: number;
}

type Feature = NamedFeature<ClassImportance>;

export function featuresSection(all: readonly Feature[], data: ClassResults): Content {
  const features = all.filter((feature) => feature.coefficient !== 0);
  if (features.length === 0) return undefined;
  const strongest = features[0].importance;
  const { positive } = data.evaluations.train;
  const indices =
    positive === undefined
      ? [...new Set(features.map(classOf))].slice(0, MOST_CLASSES).sort((a, b) => a - b)
      : [positive, 1 - positive];
  const cards = indices.map((index) => {
    const own = features
      .filter((feature) => classOf(feature) === index)
      .slice(0, MOST_FEATURES[features[0].class === undefined ? 'binomial' : 'multinomial']);
    const title = `${positive === undefined ? 'For' : 'Towards'} class ${labelName(data.target.classes[index])}`;
    const weightOf = ({ coefficient, ...feature }: Feature) =>
      feature.class === undefined ? Math.abs(coefficient) : coefficient;
    const list = table<Feature>(title, own, [
      { heading: 'Feature', cell: featureName, style: 'wrap' },
      {
        heading: 'Strength',
        cell: (feature) =>
          meter(
            feature.importance / strongest,
            weightOf(feature) > 0 ? classColour(data, index) : MUTED_COLOUR,
          ),
        style: 'bar',
      },
      {
        heading: 'Coefficient',
        cell: (feature) => `${weightOf(feature) > 0 ? '+' : ''}${weightOf(feature).toPrecision(3)}`,
        style: 'figure',
      },
    ]);
    return own.length > 0 && card(title, undefined, list);
  });
  return section(
    'What it relies on',
    'A coefficient adds to the log odds of the class for each unit of its feature. Strength scales that by how much the feature varies. Neither shows a cause.',
    html`<div class="pair">${cards}</div>`,
  );
}

/** A binomial coefficient is listed under the class that it favours. */
const classOf = (feature: Feature) => feature.class ?? Number(feature.coefficient > 0);

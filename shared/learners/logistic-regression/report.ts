import { type Content, html } from '../../html/html.ts';
import { card, MUTED_COLOUR, meter, muted, section, table } from '../../html/layout.ts';
import { shorten, valueLabel } from '../../html/text.ts';
import type { NamedFeature, ReportData } from '../../report/report-data.ts';
import { classColour } from '../../tasks/classification/report/classes.ts';
import { className } from '../../words.ts';

const MOST_FEATURES = { binomial: 10, multinomial: 6 };
const MOST_CLASSES = 12;

export function featuresSection(data: ReportData): Content {
  const features = data.features.filter((feature) => feature.coefficient !== 0);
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
      .slice(0, MOST_FEATURES[data.training.classifier.family]);
    const title = `${positive === undefined ? 'For' : 'Towards'} class ${className(data.classes[index])}`;
    const weightOf = ({ coefficient, ...feature }: NamedFeature) =>
      feature.class === undefined ? Math.abs(coefficient) : coefficient;
    const list = table(title, own, [
      { heading: 'Feature', cell: nameOf, style: 'wrap' },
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
const classOf = (feature: NamedFeature) => feature.class ?? Number(feature.coefficient > 0);

function nameOf({ column, label }: NamedFeature): Content {
  const namesItsColumn = column.split(':').every((part) => label.includes(part));
  if (label === '' || namesItsColumn) return shorten(label || column, 80);
  return html`<bdi>${valueLabel(label, 60)}</bdi> ${muted(`in ${shorten(column, 40)}`)}`;
}

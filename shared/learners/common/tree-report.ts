import type { Content } from '../../html/html.ts';
import { html } from '../../html/html.ts';
import { card, meter, muted, section, table } from '../../html/layout.ts';
import { shorten, valueLabel } from '../../html/text.ts';
import { sum } from '../../sum.ts';
import { percent } from '../../words.ts';
import type { FeatureResults, NamedFeature } from '../learner.ts';
import { featureName } from './feature-name.ts';

const MOST_ROWS = 15;
const MOST_PARTS = 4;

export function featuresSection(
  features: readonly NamedFeature[],
  { columns = [] }: FeatureResults,
): Content {
  if (columns.length === 0) return undefined;
  // Of a lone text or vector, it is the words or elements that tell something.
  const byColumn = columns.length > 1;
  const all = byColumn
    ? columns.map(({ column, importance }) => ({ name: columnName(column, features), importance }))
    : features.map((feature) => ({ name: featureName(feature), importance: feature.importance }));
  const shown = all.filter(({ importance }) => importance > 0).slice(0, MOST_ROWS);
  const total = sum(columns.map(({ importance }) => importance));
  const title = byColumn ? 'Strongest columns' : 'Strongest features';
  const list = table(title, shown, [
    { heading: byColumn ? 'Column' : 'Feature', cell: ({ name }) => name, style: 'wrap' },
    { heading: 'Strength', cell: ({ importance }) => meter(importance / shown[0].importance), style: 'bar' },
    { heading: 'Share of gain', cell: ({ importance }) => percent(importance / total), style: 'figure' },
  ]);
  const rest = Math.max(0, 1 - sum(shown.map(({ importance }) => importance)) / total);
  return section(
    'What it relies on',
    "A column's gain is how much the model's use of it lowered the loss on the training rows. Columns that say the same share their gain, and one with many values gets some by chance. It shows no cause.",
    card(title, all.length > MOST_ROWS && `The others have ${percent(rest)} of the gain.`, list),
  );
}

/** With the strongest of its words, categories or other features, where it has many. */
function columnName(column: string, features: readonly NamedFeature[]): Content {
  const labels = features
    .filter((feature) => feature.column === column && feature.label !== column && feature.importance > 0)
    .map(({ label }) => valueLabel(label.replace(`${column} = `, ''), 30));
  const parts = [...new Set(labels)];
  return html`<bdi>${shorten(column, 60)}</bdi> ${parts.length > MOST_PARTS && muted(html`chiefly <bdi>${parts.slice(0, MOST_PARTS).join(', ')}</bdi>`)}`;
}

import type { Content } from '../../html/html.ts';
import { html } from '../../html/html.ts';
import { card, meter, muted, section, table } from '../../html/layout.ts';
import { shorten, valueLabel } from '../../html/text.ts';
import { sum } from '../../sum.ts';
import { counted, percent } from '../../words.ts';
import type { ColumnImportance, FeatureResults, NamedFeature } from '../learner.ts';

const MOST_COLUMNS = 15;
const MOST_PARTS = 4;

export function featuresSection(
  features: readonly NamedFeature[],
  { columns = [] }: FeatureResults,
): Content {
  if (columns.length === 0) return undefined;
  const [shown, rest] = [columns.slice(0, MOST_COLUMNS), columns.slice(MOST_COLUMNS)];
  const list = table<ColumnImportance>('Strongest columns', shown, [
    {
      heading: 'Column',
      cell: ({ column }) => html`<bdi>${shorten(column, 60)}</bdi> ${partsOf(column, features)}`,
      style: 'wrap',
    },
    { heading: 'Strength', cell: ({ share }) => meter(share / columns[0].share), style: 'bar' },
    { heading: 'Share of gain', cell: ({ share }) => percent(share), style: 'figure' },
  ]);
  const note =
    rest.length > 0 &&
    `Not shown: ${counted(rest.length, 'column')} with ${percent(sum(rest.map(({ share }) => share)))} in all.`;
  return section(
    'What it relies on',
    "A column's gain is how much the model's use of it lowered the loss on the training rows. Columns that say the same share their gain, and one with many values gets some by chance. It shows no cause.",
    card('Strongest columns', note, list),
  );
}

/** The strongest of a column's words, categories or other features. */
function partsOf(column: string, features: readonly NamedFeature[]): Content {
  const labels = features
    .filter((feature) => feature.column === column && feature.label !== column)
    .map(({ label }) => valueLabel(label.replace(`${column} = `, ''), 30));
  const distinct = [...new Set(labels)].slice(0, MOST_PARTS);
  return distinct.length > 1 && muted(html`chiefly <bdi>${distinct.join(', ')}</bdi>`);
}

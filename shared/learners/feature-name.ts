import type { Content } from '../html/html.ts';
import { html } from '../html/html.ts';
import { muted } from '../html/layout.ts';
import { shorten, valueLabel } from '../html/text.ts';
import type { NamedFeature } from './learner.ts';

/** The column is shown beside a label that does not name it. */
export function featureName({ column, label }: NamedFeature): Content {
  const namesItsColumn = column.split(':').every((part) => label.includes(part));
  if (label === '' || namesItsColumn) return shorten(label || column, 80);
  return html`<bdi>${valueLabel(label, 60)}</bdi> ${muted(`in ${shorten(column, 40)}`)}`;
}

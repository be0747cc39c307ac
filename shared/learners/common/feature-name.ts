import type { Content } from '../../html/html.ts';
import { html } from '../../html/html.ts';
import { muted } from '../../html/layout.ts';
import { shorten, valueLabel } from '../../html/text.ts';
import { namesItsColumn } from '../../stages/features.ts';
import type { NamedFeature } from '../learner.ts';

/** The column is shown beside a label that does not name it. */
export function featureName({ column, label }: NamedFeature): Content {
  if (namesItsColumn({ column, label })) return shorten(label || column, 80);
  return html`<bdi>${valueLabel(label, 60)}</bdi> ${muted(`in ${shorten(column, 40)}`)}`;
}

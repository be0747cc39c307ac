import { type Content, html, type Markup } from './html.ts';

export function section(title: string, lead: Content, body: Content): Markup {
  return html`<section><h2>${title}</h2>${lead && html`<p class="lead">${lead}</p>`}${body}</section>`;
}

export function card(title: string, note: Content, body: Content): Markup {
  return html`<figure class="card"><figcaption><h3>${title}</h3><p class="note">${note}</p></figcaption>${body}</figure>`;
}

export const grid = (cards: Content) => html`<div class="grid">${cards}</div>`;

export interface TableColumn<Row> {
  heading: string;
  cell(row: Row, index: number): Content;
  style?: 'figure' | 'bar' | 'wrap' | 'cell';
}

/** The first column heads each row. A wide table scrolls, by keyboard too. */
export function table<Row>(name: string, rows: readonly Row[], columns: TableColumn<Row>[]): Markup {
  const heading = ({ heading, style }: TableColumn<Row>) =>
    html`<th scope="col" class="${style}">${heading}</th>`;
  const cells = (row: Row, index: number) =>
    columns.map(({ cell, style }, i) =>
      i === 0
        ? html`<th scope="row" class="${style}">${cell(row, index)}</th>`
        : html`<td class="${style}">${cell(row, index)}</td>`,
    );
  return html`<div class="scroll" role="region" tabindex="0" aria-label="${name}"><table>
    <thead><tr>${columns.map(heading)}</tr></thead>
    <tbody>${rows.map((row, index) => html`<tr>${cells(row, index)}</tr>`)}</tbody>
  </table></div>`;
}

export const cssPercent = (share: number) => `${(100 * Math.min(1, Math.max(0, share || 0))).toFixed(1)}%`;

/** Decoration for a figure that the same row gives as text. */
export function meter(share: number, colour = seriesColour(0)): Markup {
  return html`<span class="meter" style="width:${cssPercent(share)};background:${colour}"></span>`;
}

export const SERIES_COLOURS = 10;
export const MUTED_COLOUR = 'var(--faint)';
export const seriesColour = (index: number) => `var(--series-${index % SERIES_COLOURS})`;

export function legend(entries: readonly { label: Content; colour: string }[]): Markup {
  const items = entries.map(
    ({ label, colour }) => html`<li><i style="background:${colour}"></i><bdi>${label}</bdi></li>`,
  );
  return html`<ul class="legend">${items}</ul>`;
}

export const muted = (text: Content) => html`<span class="muted">${text}</span>`;

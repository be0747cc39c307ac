import type { ColumnPreview } from '../../shared/app/api/responses.ts';
import { fill, h } from '../dom.ts';
import { field } from '../parts/controls.ts';
import type { PipelineValue } from '../pipeline-text.ts';
import { VIEWS } from '../tasks/registry.ts';
import type { LabelView } from '../tasks/view.ts';

export interface TaskChoice {
  element: HTMLElement;
  /** Of the pipeline. */
  keys(): Record<string, PipelineValue | undefined>;
}

type Offer = Omit<LabelView, 'takes'> & { task?: string };

const UNDECIDED: Offer = {
  title: 'What its values suggest',
  meaning: 'The preview has none of its values, so the run decides.',
};

/** Says how a label will be taken, and offers the other tasks that could take it. */
export function taskChoice(column: ColumnPreview, rows: number): TaskChoice {
  const offers: Offer[] = [...VIEWS].flatMap(([task, { label }]) =>
    label?.takes(column) ? [{ ...label, task }] : [],
  );
  const hasChoice = offers.length > 1;
  if (hasChoice && !offers.some(({ task }) => task === column.task)) offers.unshift(UNDECIDED);
  const select = h(
    'select',
    {},
    offers.map(({ task, title }) => h('option', { selected: task === column.task }, title)),
  );
  const meaning = h('span');
  const details = h('div', { class: 'stack' });
  let ownKeys: TaskChoice['keys'] | undefined;

  function show(): void {
    const offer = offers[select.selectedIndex];
    const caution = offer.caution?.(column, rows);
    const options = offer.options?.(column);
    ownKeys = options?.keys;
    fill(meaning, offer.meaning);
    fill(details, caution && h('p', { class: 'caution', role: 'status' }, caution), options?.fields);
  }
  select.addEventListener('change', show);
  show();

  return {
    element: h('div', { class: 'stack' }, hasChoice && field('Take it as', select, meaning), details),
    // Written even where it was only suggested: all the rows might suggest another than the first ones do.
    keys: () => ({ task: hasChoice ? offers[select.selectedIndex].task : undefined, ...ownKeys?.() }),
  };
}

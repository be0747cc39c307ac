import { figure } from '../../shared/words.ts';
import { h } from '../dom.ts';
import { shownValue } from '../words.ts';
import { classification } from './classification.ts';
import { regression } from './regression.ts';
import type { TaskView } from './view.ts';

export const VIEWS = new Map<string, TaskView>([
  ['classification', classification],
  ['regression', regression],
]);

/** Shows what every task's answers have. */
const FALLBACK: TaskView = {
  inWords: ({ predictions: [{ prediction }] }) => `Predicted ${shownValue(prediction)}.`,
  answer: ({ predictions: [{ prediction }] }) =>
    h('p', { class: 'value' }, h('bdi', {}, shownValue(prediction))),
  formatEffect: figure,
  aboutEffects: (_response, total) => `The effects add up to ${total}.`,
};

export const viewOf = (task: string): TaskView => VIEWS.get(task) ?? FALLBACK;

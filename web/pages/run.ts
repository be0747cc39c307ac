import type { Run } from '../../shared/app/api/responses.ts';
import { ON_REQUEST, RUN_STEPS, type RunStep } from '../../shared/app/runs/run-record.ts';
import { count } from '../../shared/words.ts';
import { modelAddress } from '../addresses.ts';
import { cancelRun, getRun } from '../api.ts';
import { announce, type Child, fill, focusOn, h } from '../dom.ts';
import type { Page } from '../page.ts';
import { actionButton, faultBox, faultSlot } from '../parts/controls.ts';
import { card, link, meter, note, pageHeader, table } from '../parts/layout.ts';
import { statusBadge } from '../parts/run-list.ts';
import { isPassing, pause } from '../request.ts';
import { duration, moment } from '../words.ts';
import { runOutcome } from './run-outcome.ts';

const FIRST_POLL_MILLISECONDS = 400;
const LAST_POLL_MILLISECONDS = 3000;
const POLL_GROWTH = 1.1;

const STEP_TITLES: Record<RunStep, string> = {
  plan: 'Read the files',
  prepare: 'Prepare rows',
  fit: 'Fit stages',
  train: 'Train',
  score: 'Score',
  evaluate: 'Evaluate',
  publish: 'Publish',
};

const STEPS_OF: Record<Run['kind'], readonly RunStep[]> = {
  train: RUN_STEPS.filter((step) => step !== 'score'),
  score: ['plan', 'score', 'publish'],
  event: [],
};

export async function runPage(id: string, signal: AbortSignal): Promise<Page> {
  let run = await getRun(id);
  const [status, facts] = [h('span'), h('span')];
  const [steps, rows, outcome] = [h('div', { class: 'stack' }), h('div'), h('div')];
  const [faults, contact] = [faultSlot(), faultSlot()];
  const cancel = actionButton('Cancel the run', faults, async () => void (await cancelRun(id)));
  const actions = h('div', { class: 'actions' }, cancel);
  let shownRows = '';

  /** Leaves alone whatever may hold the focus. */
  async function show(): Promise<void> {
    if (run.finishedAt) fill(outcome, await runOutcome(run));
    fill(status, statusBadge(run));
    const cause = run.trigger === ON_REQUEST ? 'Started on request' : `Started by ${run.trigger}`;
    fill(facts, [cause, moment(run.createdAt), duration(run)].filter(Boolean).join(' · '));
    fill(steps, stepList(run), activity(run));
    if (shownRows !== JSON.stringify(run.rowFlow)) fill(rows, rowTable(run));
    shownRows = JSON.stringify(run.rowFlow);
    actions.hidden = run.finishedAt !== undefined;
  }

  async function follow(): Promise<void> {
    for (
      let wait = FIRST_POLL_MILLISECONDS;
      !run.finishedAt;
      wait = Math.min(LAST_POLL_MILLISECONDS, wait * POLL_GROWTH)
    ) {
      announce(run.step ? STEP_TITLES[run.step] : 'The run is waiting to start.');
      await pause(wait, signal);
      if (signal.aborted) return;
      try {
        run = await getRun(id);
        fill(contact);
      } catch (error) {
        if (!contact.hasChildNodes()) fill(contact, faultBox(error));
        if (!isPassing(error)) return;
      }
      await show();
    }
    announce(`The run has ended: ${run.status}.`);
    focusOn(outcome.querySelector('h2'));
  }

  await show();
  if (!run.finishedAt) void follow();
  const header = pageHeader(id, {
    trail: link(modelAddress(run.pipeline, 'runs'), run.pipeline),
    beside: status,
    below: facts,
  });
  return {
    title: id,
    content: [header, outcome, run.kind !== 'event' && card('Steps', steps, contact, faults, actions), rows],
  };
}

function stepList({ kind, step, status, finishedAt }: Run): HTMLElement {
  const reached = step ? RUN_STEPS.indexOf(step) : -1;
  const current = STEPS_OF[kind].findLast((candidate) => RUN_STEPS.indexOf(candidate) <= reached);
  const items = STEPS_OF[kind].map((candidate) => {
    const isPast =
      status === 'succeeded' || (candidate !== current && RUN_STEPS.indexOf(candidate) < reached);
    const state = isPast ? 'done' : candidate !== current ? 'ahead' : finishedAt ? 'stopped' : 'running';
    return h(
      'li',
      { class: state, 'aria-current': state === 'running' && 'step' },
      STEP_TITLES[candidate],
      h('span', { class: 'unseen' }, `: ${state}`),
    );
  });
  return h('ol', { class: 'steps' }, items);
}

function activity({ status, progress, finishedAt }: Run): Child {
  if (finishedAt) return undefined;
  const bar = h('progress', {
    max: progress?.total,
    value: progress?.done,
    'aria-label': 'Progress of this step',
  });
  if (status === 'queued')
    return [bar, note('Waiting for uploads to settle, or for the run before it to end.')];
  return [
    bar,
    note(progress ? `${count(progress.done)} of ${count(progress.total)} ${progress.unit}` : 'Working…'),
  ];
}

function rowTable({ rowFlow = [] }: Run): Child {
  if (rowFlow.length === 0) return undefined;
  const most = Math.max(1, ...rowFlow.map(({ rowsOut }) => rowsOut));
  return card(
    'Rows',
    table('Rows in and out of each step', rowFlow, [
      { heading: 'Step', cell: ({ step, detail }) => [step, detail && h('code', {}, detail)], style: 'wrap' },
      { heading: 'In', cell: ({ rowsIn }) => count(rowsIn), style: 'figure' },
      { heading: 'Out', cell: ({ rowsOut }) => count(rowsOut), style: 'figure' },
      {
        heading: h('span', { class: 'unseen' }, 'Share'),
        cell: ({ rowsOut }) => meter(rowsOut / most),
        style: 'bar spare',
      },
    ]),
  );
}

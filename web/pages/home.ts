import type { ModelOutline } from '../../shared/app/api/responses.ts';
import { modelAddress } from '../addresses.ts';
import { listModels, listRuns } from '../api.ts';
import { type Child, fill, h } from '../dom.ts';
import { metricsIn, shownMetric } from '../metrics.ts';
import type { Page } from '../page.ts';
import { destinationForm } from '../parts/destination-form.ts';
import { dropZone } from '../parts/drop-zone.ts';
import { badge, card, foldingTable, link, note } from '../parts/layout.ts';
import { runList } from '../parts/run-list.ts';
import { uploadProgress } from '../parts/upload-progress.ts';
import { pause } from '../request.ts';
import { byteSize, judged, moment, type Version } from '../words.ts';

const RECENT_RUNS = 8;
const REFRESH_MILLISECONDS = 3000;

export async function homePage(signal: AbortSignal): Promise<Page> {
  const start = h('div');
  const lists = h('div', { class: 'stack' });

  function offerDrop(): void {
    fill(start, dropZone(askName));
    lists.hidden = false;
    start.querySelector('input')?.focus();
  }

  function askName(file: File): void {
    const title = [h('bdi', {}, file.name), ' ', h('span', { class: 'muted' }, byteSize(file.size))];
    const form = destinationForm(
      file,
      (destination) => {
        // Following a link would end the upload.
        lists.hidden = true;
        fill(start, card(title, uploadProgress(file, destination, signal, offerDrop)));
      },
      offerDrop,
    );
    fill(start, card(title, form)).querySelector('input')?.select();
    form.querySelector('input')?.focus();
  }

  /** Goes on for as long as a run does, but never pulls a link from under the focus. */
  async function refresh(): Promise<void> {
    const [models, runs] = await Promise.all([listModels(), listRuns()]);
    const isFocused = lists.contains(document.activeElement);
    if (!isFocused)
      fill(
        lists,
        card('Models', modelList(models)),
        runs.length > 0 && card('Recent runs', runList(runs.slice(0, RECENT_RUNS))),
      );
    if (!isFocused && runs.every(({ finishedAt }) => finishedAt)) return;
    // If that fails, the lists stay as they are.
    pause(REFRESH_MILLISECONDS, signal)
      .then(() => (signal.aborted ? undefined : refresh()))
      .catch(() => {});
  }

  offerDrop();
  await refresh();
  const header = h(
    'header',
    {},
    h('h1', {}, 'Train a model'),
    h(
      'p',
      { class: 'muted' },
      'Upload a table and pick the column to predict. You get a model, a frank report and an endpoint.',
    ),
  );
  return { title: 'Models', content: [header, start, lists] };
}

function modelList(models: ModelOutline[]): HTMLElement {
  if (models.length === 0) return note('No models yet. Drop a file above to train the first.');
  const rows = models.map(({ name, live, versions }) => {
    const latest = versions[versions.length - 1];
    return { name, live, latest, shown: versions.find(({ version }) => version === live) ?? latest };
  });
  return foldingTable('Models', rows, [
    { heading: 'Model', cell: ({ name }) => link(modelAddress(name), name) },
    {
      heading: 'Version',
      cell: ({ live, latest }) => [
        live !== null && badge(`${live} live`, 'good'),
        latest.held && latest.version !== live && badge(`${latest.version} held`, 'doubt'),
      ],
    },
    { heading: 'Metrics', cell: ({ shown }) => headlines(shown), style: 'headlines' },
    {
      heading: 'Warnings',
      cell: ({ shown }) => [
        shown.metrics && !shown.metrics.test && badge('no test rows', 'plain'),
        [...new Set(shown.warnings?.map(({ code }) => code))].map((code) => badge(code, 'doubt')),
      ],
      style: 'roomy apart',
    },
    { heading: 'Trained', cell: ({ shown }) => moment(shown.createdAt), style: 'figure muted spare' },
  ]);
}

/** Each with its title, since the models of one list may have different tasks. */
function headlines(version: Version): Child {
  const values = judged(version);
  return metricsIn(values)
    .filter(({ isHeadline }) => isHeadline)
    .map((metric) =>
      h('span', {}, h('span', { class: 'muted' }, metric.heading), ` ${shownMetric(metric, values)} `),
    );
}

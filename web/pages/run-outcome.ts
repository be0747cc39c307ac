import type { Metrics, Run } from '../../shared/app/api/responses.ts';
import { counted } from '../../shared/words.ts';
import { modelAddress } from '../addresses.ts';
import { getData } from '../api.ts';
import { type Child, h } from '../dom.ts';
import { metricsIn, shownMetric } from '../metrics.ts';
import { faultBox } from '../parts/controls.ts';
import { link, note, type Tone, warningList } from '../parts/layout.ts';
import { pipelineEditor } from '../parts/pipeline-editor.ts';
import { judged } from '../words.ts';

const verdict = (tone: Tone, headline: string, ...body: Child[]) =>
  h('section', { class: `verdict panel ${tone}` }, h('h2', {}, headline), body);

export async function runOutcome(run: Run): Promise<HTMLElement> {
  const { status, pipeline, kind, error } = run;
  if (status === 'succeeded') return kind === 'train' ? trained(run) : scored(run);
  if (status === 'skipped') {
    return verdict(
      'plain',
      'Nothing to do',
      h(
        'p',
        {},
        'An earlier run had taken the same files. ',
        link(modelAddress(pipeline, 'runs'), 'See the runs'),
      ),
    );
  }
  const editor = kind === 'train' && (await editorOf(pipeline).catch(faultBox));
  if (status === 'cancelled') return verdict('plain', 'The run was cancelled', editor);
  return verdict(
    'bad',
    'The run failed',
    error && h('p', { class: 'cause' }, h('code', {}, error.code), error.message),
    editor,
  );
}

async function editorOf(name: string): Promise<HTMLElement> {
  return pipelineEditor(
    name,
    (await getData(name)).pipeline,
    link(modelAddress(name, 'label'), 'Pick the label again'),
  );
}

function trained({ pipeline, version, held, comparison, unchanged, summary }: Run): HTMLElement {
  const isDoubtful = held || summary?.warnings.length;
  return verdict(
    isDoubtful ? 'doubt' : 'good',
    unchanged
      ? `Nothing changed since version ${version}`
      : `Version ${version} ${held ? 'was held' : 'went live'}`,
    unchanged && h('p', {}, 'It has the same pipeline and data, so no new version was published.'),
    held && h('p', {}, held),
    comparison && !held?.includes(comparison) && note(comparison),
    figures(summary && judged(summary), summary?.metrics?.test ? 'test row' : 'training row'),
    summary?.notices?.map(({ message }) => note(message)),
    warningList(summary?.warnings),
    h(
      'div',
      { class: 'actions' },
      link(modelAddress(pipeline, 'report', version), 'Read the report', 'button primary'),
      !held && link(modelAddress(pipeline, 'predict'), 'Try a prediction', 'button'),
      link(modelAddress(pipeline, 'versions'), 'Compare versions', 'button'),
    ),
  );
}

function scored({ version, scoring }: Run): HTMLElement {
  return verdict(
    scoring?.warnings.length ? 'doubt' : 'good',
    `Scored with version ${version}`,
    scoring && h('p', {}, `Wrote ${counted(scoring.rows, 'row')} to `, h('bdi', {}, scoring.output), '.'),
    figures(scoring?.metrics, 'labelled row'),
    warningList(scoring?.warnings),
  );
}

function figures(metrics: Metrics | undefined, noun: string): Child {
  if (!metrics) return undefined;
  const tiles = metricsIn(metrics).map((metric) =>
    h(
      'div',
      { class: 'tile' },
      h('h3', {}, metric.heading),
      h('p', { class: 'value' }, shownMetric(metric, metrics)),
    ),
  );
  return [h('div', { class: 'tiles' }, tiles), note(`On ${counted(metrics.rows, noun)}.`)];
}

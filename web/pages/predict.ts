import { curlLine } from '../../shared/app/api/curl.ts';
import type { ModelDetail, Predictions } from '../../shared/app/api/responses.ts';
import { getModel, predict, previewData } from '../api.ts';
import { announce, type Child, fill, h } from '../dom.ts';
import { currentKey } from '../key.ts';
import { button, form } from '../parts/controls.ts';
import { inputField } from '../parts/input-field.ts';
import { card, note } from '../parts/layout.ts';
import { API, ApiError, isPassing } from '../request.ts';
import { viewOf } from '../tasks/registry.ts';
import { predictionView } from './prediction.ts';

const KEY_VARIABLE = 'BLOBFIT_KEY';
const COPIED_MILLISECONDS = 2000;

export async function predictTab(name: string): Promise<Child> {
  const model = await getModel(name);
  const view = viewOf(model.task);
  let query = view.query?.(model) ?? {};
  const example = new Map(Object.entries(model.example ?? {}));
  const fields = new Map(
    model.inputs.map((input) => [input.name, inputField(input, example.get(input.name))]),
  );
  const row = () => Object.fromEntries(Array.from(fields, ([column, { value }]) => [column, value()]));
  const result = h(
    'div',
    { class: 'stack' },
    h('p', { class: 'placeholder' }, 'The prediction and its reasons will appear here.'),
  );
  const curl = h('code');

  const ask = (extras: typeof query) =>
    predict(name, { ...extras, version: String(model.version), explain: 'true' }, row());

  /** A model of very few rows may refuse what its task's view asks for, and can still predict. */
  async function askForWhatItHas(): Promise<Predictions> {
    try {
      return await ask(query);
    } catch (error) {
      if (isPassing(error) || Object.keys(query).length === 0) throw error;
      const answer = await ask({});
      query = {};
      showCurl();
      return answer;
    }
  }

  async function submit(): Promise<void> {
    for (const { control } of fields.values()) control.ariaInvalid = null;
    try {
      const answer = await askForWhatItHas();
      fill(result, predictionView(view, answer)).classList.remove('stale');
      result.scrollIntoView({ block: 'nearest' });
      announce(view.inWords(answer));
    } catch (error) {
      const control = error instanceof ApiError && fields.get(error.location.column ?? '')?.control;
      if (control) {
        control.ariaInvalid = 'true';
        control.focus();
      }
      throw error;
    }
  }

  const inputs = form(
    h(
      'div',
      { class: 'fields' },
      Array.from(fields.values(), ({ element }) => element),
    ),
    'Predict',
    submit,
  );
  const showCurl = () =>
    fill(curl, curlLine(endpoint(model, query), row(), currentKey() === null ? undefined : KEY_VARIABLE));
  inputs.addEventListener('input', () => {
    showCurl();
    result.classList.add('stale');
  });
  showCurl();

  async function suggestValues(): Promise<void> {
    if (!model.inputs.some(({ type }) => type === 'string')) return;
    // Only a nicety: the model may have no data here any more.
    const { columns } = await previewData(name).catch(() => ({ columns: [] }));
    for (const column of columns) if (column.complete) fields.get(column.name)?.suggest(column.values);
  }
  inputs.addEventListener('focusin', suggestValues, { once: true });

  const origin = model.example ? 'They start as a row of the training data. ' : '';
  const about = note(
    `The columns that version ${model.version} reads. ${origin}Leave one empty if it is unknown.`,
  );
  return h(
    'div',
    { class: 'workbench' },
    card('Inputs', about, inputs),
    card('Prediction', result),
    curlCard(curl),
  );
}

function curlCard(curl: HTMLElement): HTMLElement {
  const aboutKey =
    currentKey() !== null &&
    note(`Set ${KEY_VARIABLE} to the predict function's own key, which can manage nothing.`);
  return card(
    'The same request with curl',
    h('pre', {}, curl),
    aboutKey,
    h('div', { class: 'actions' }, copyButton(curl)),
  );
}

function endpoint({ name, live, version }: ModelDetail, query: Record<string, string>): string {
  const url = new URL(`${API}/models/${name}/predict`, location.origin);
  url.search = String(new URLSearchParams({ ...(live === null && { version: String(version) }), ...query }));
  return url.href;
}

function copyButton(source: HTMLElement): HTMLElement {
  const title = 'Copy the curl line';
  const element = button(title, async () => {
    try {
      await navigator.clipboard.writeText(source.textContent ?? '');
      element.textContent = 'Copied';
    } catch {
      getSelection()?.selectAllChildren(source);
      element.textContent = 'Selected: copy it with the keyboard';
    }
    announce(element.textContent);
    setTimeout(() => fill(element, title), COPIED_MILLISECONDS);
  });
  return element;
}

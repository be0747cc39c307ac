// Asks where a file should go. A model's data is every file in its folder, so a name in use needs a decision.
import type { DataSet } from '../../shared/app/api/responses.ts';
import { checkName } from '../../shared/names.ts';
import { counted } from '../../shared/words.ts';
import { getData } from '../api.ts';
import { type Child, fill, focusOn, h } from '../dom.ts';
import { freeName, storableName, suggestName } from '../file-names.ts';
import type { Destination } from '../upload.ts';
import { byteSize } from '../words.ts';
import { button, field, form } from './controls.ts';
import { note } from './layout.ts';

const NAMED_FILES = 5;

interface Choice {
  title: string;
  effect: string;
  destination: Destination;
}

export function destinationForm(
  file: File,
  onChosen: (destination: Destination) => void,
  onBack: () => void,
): HTMLElement {
  const input = h('input', {
    value: suggestName(file.name),
    required: true,
    spellcheck: 'false',
    autocapitalize: 'off',
  });
  const question = h('div');
  let asked: { about: string; chosen(): Destination | undefined } | undefined;
  input.addEventListener('input', () => {
    asked = undefined;
    fill(question);
  });

  async function submit(): Promise<void> {
    const data = await getData(checkName(input.value.trim()));
    const stored = storableName(file.name);
    if (data.files.length === 0 && data.pipeline === null)
      return onChosen({ name: data.name, file: stored, replace: [] });
    // An answer holds only for the files and the pipeline that it was given about.
    const about = JSON.stringify(data);
    const answer = asked?.about === about && asked.chosen();
    if (answer) return onChosen(answer);

    const choices = choicesFor(data, stored);
    const radios = choices.map(() => h('input', { type: 'radio', name: 'choice', required: true }));
    const options = choices.map(({ title, effect }, i) =>
      h(
        'label',
        { class: 'option' },
        radios[i],
        h('span', {}, h('strong', {}, title), h('span', { class: 'note' }, effect)),
      ),
    );
    const legend = h('legend', {}, `The name ${data.name} is in use`);
    fill(question, h('fieldset', { class: 'stack' }, legend, note(consequence(data)), options));
    asked = { about, chosen: () => choices[radios.findIndex(({ checked }) => checked)]?.destination };
    focusOn(legend);
  }

  const hint =
    'It names the data folder, the pipeline and the endpoint. Use a name you already have to retrain that model.';
  return form(
    [field('Model name', input, hint), question],
    'Upload',
    submit,
    button('Choose another file', onBack),
  );
}

function choicesFor({ name, files }: DataSet, file: string): Choice[] {
  const training = files.filter(({ test }) => !test);
  const replace = training.map(({ path }) => path);
  const freeOf = (taken: typeof files) =>
    freeName(
      file,
      taken.map(({ path }) => path),
    );
  const added = freeOf(files);
  const size = byteSize(training.reduce((total, { size }) => total + size, 0));
  const add: Choice = {
    title: 'Add to its data',
    effect: [
      training.length > 0 &&
        `Trains on this file and what is there already: ${counted(training.length, 'file')}, ${size}.`,
      added !== file &&
        `One is already named ${file}, so this one becomes ${added}. Rows that are in both will count twice.`,
    ]
      .filter(Boolean)
      .join(' '),
    destination: { name, file: added, replace: [] },
  };
  if (training.length === 0) return [add];
  const more = replace.length > NAMED_FILES ? ` and ${replace.length - NAMED_FILES} more` : '';
  const kept = training.length < files.length ? ' Its test files stay.' : '';
  const effect = `Trains on this file alone, and deletes ${replace.slice(0, NAMED_FILES).join(', ')}${more} for good.${kept}`;
  const destination = { name, file: freeOf(files.filter(({ test }) => test)), replace };
  return [add, { title: 'Replace its data', effect, destination }];
}

function consequence({ pipeline, sourcePath }: DataSet): Child {
  if (pipeline === null) return 'It has data but no pipeline yet. You pick the label next.';
  const elsewhere =
    sourcePath !== undefined && ` That pipeline reads ${sourcePath}, which may not take in this file.`;
  return [
    'Its pipeline stays as it is, and trains a new version after the upload.',
    elsewhere,
    ' For a separate model, change the name.',
  ];
}

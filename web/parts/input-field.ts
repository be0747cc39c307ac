import type { ColumnPreview, ModelDetail } from '../../shared/app/api/responses.ts';
import { counted } from '../../shared/words.ts';
import { fill, h, newId } from '../dom.ts';
import { TYPE_WORDS } from '../words.ts';
import { field } from './controls.ts';

const LONG_TEXT = 48;
const PLAIN_NUMBER = /^-?(0|[1-9]\d{0,14})(\.\d+)?$/;

type ModelInput = ModelDetail['inputs'][number];

interface InputField {
  element: HTMLElement;
  control: HTMLElement;
  value(): unknown;
  suggest(values: ColumnPreview['values']): void;
}

export function inputField({ name, type, size = 0 }: ModelInput, example: unknown): InputField {
  const text = type === 'vector' && example ? JSON.stringify(example) : String(example ?? '');
  const isLong = text.length > LONG_TEXT || text.includes('\n');
  const suggestions = h('datalist', { id: newId() });
  const control =
    type === 'boolean'
      ? h(
          'select',
          {},
          ['', 'true', 'false'].map((value) =>
            h('option', { value, selected: value === text }, value || 'unknown'),
          ),
        )
      : isLong
        ? h('textarea', { rows: 5 }, text)
        : h('input', { value: text, list: suggestions.id, autocomplete: 'off', autocapitalize: 'off' });
  const hint = type === 'vector' ? `list of ${counted(size, 'number')}` : TYPE_WORDS[type];
  const element = field(h('bdi', {}, name), control, hint);
  element.classList.toggle('whole', isLong);
  element.append(suggestions);
  return {
    element,
    control,
    value: () => cellValue(control.value, type),
    suggest(values) {
      if (type === 'string')
        fill(
          suggestions,
          values.map((value) => h('option', { value: String(value) })),
        );
    },
  };
}

/** Whatever is not plainly a number goes as text, for the model to read as it read its training files. */
function cellValue(text: string, type: ModelInput['type']): unknown {
  if (text === '') return null;
  if (type === 'vector') return jsonOrText(text);
  if (type === 'boolean') return text === 'true';
  const isNumeric = type !== 'string' && type !== 'date' && type !== 'timestamp';
  return isNumeric && PLAIN_NUMBER.test(text.trim()) ? Number(text) : text;
}

function jsonOrText(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

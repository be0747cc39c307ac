import { fill, h } from '../dom.ts';
import { faultBox, faultSlot } from './controls.ts';

/** A real file input lies over all of it, so that clicks and the keyboard work as they do anywhere. */
export function dropZone(onFile: (file: File) => void): HTMLElement {
  const faults = faultSlot();
  const input = h('input', { type: 'file' });
  const zone = h(
    'label',
    { class: 'drop' },
    input,
    h('span', { class: 'arrow', 'aria-hidden': 'true' }, '↑'),
    h('strong', {}, 'Drop a CSV or Parquet file'),
    h(
      'span',
      { class: 'muted' },
      'or ',
      h('span', { class: 'linklike' }, 'choose one'),
      ' from your computer',
    ),
    h('span', { class: 'muted' }, 'Excel and JSON work too, as do gzip, zip and zstd.'),
  );
  const take = (files: FileList | null | undefined) => {
    if (files?.length === 1) onFile(files[0]);
    else if (files?.length)
      fill(faults, faultBox('Drop one file at a time. You can add the others afterwards.'));
  };
  input.addEventListener('change', () => take(input.files));
  zone.addEventListener('dragenter', () => zone.classList.add('over'));
  zone.addEventListener('dragleave', () => zone.classList.remove('over'));
  zone.addEventListener('drop', (event) => {
    event.preventDefault();
    zone.classList.remove('over');
    take(event.dataTransfer?.files);
  });
  return h('div', { class: 'stack' }, zone, faults);
}

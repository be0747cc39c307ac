import { decideField } from '../../../../shared/data/formats/cells/decide.ts';
import { gatherEvidence } from '../../../../shared/data/formats/cells/evidence.ts';
import { readCells } from '../../../../shared/data/formats/cells/read.ts';
import { textWarning } from '../../../../shared/data/formats/cells/text-columns.ts';
import { cellsOf } from '../../../support/tables.ts';

/** Cells laid end to end, so that a scanner that looks past one finds the next. */
export function toCells(texts) {
  const starts = new Uint32Array(texts.length);
  const ends = new Uint32Array(texts.length);
  let at = 0;
  texts.forEach((text, row) => {
    starts[row] = at;
    at += Buffer.byteLength(text);
    ends[row] = at;
  });
  return { bytes: new TextEncoder().encode(texts.join('')), starts, ends };
}

export const evidenceOf = (texts, options = {}) => gatherEvidence(toCells(texts), 'x', options);

export function readAs(texts, field) {
  const { column, unreadable } = readCells(toCells(texts), { name: 'x', ...field });
  return { values: cellsOf(column), unreadable };
}

/** Decides and reads a column named x, as training does. */
export function infer(texts, options = {}, surroundings = {}) {
  const evidence = evidenceOf(texts, options);
  const field = decideField('x', evidence, options, { delimiter: ',', ...surroundings });
  const warning = textWarning(field, evidence, options)?.message;
  return { ...field, field, warning, ...readAs(texts, field) };
}

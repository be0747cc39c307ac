import { readCsvBody } from '../data/formats/csv/body.ts';
import { withVectors } from '../data/formats/records.ts';
import { cellField, type SourceField } from '../data/formats/source-field.ts';
import { type NamedColumn, Table } from '../data/table/table.ts';
import type { Warning } from '../errors.ts';
import { forScoring, nameInHeader } from './for-scoring.ts';
import type { LazyResponse, PredictOptions, Predictor } from './predictor.ts';
import { missingColumn, readableFields } from './readable-fields.ts';
import { checkRowCount, checkVectorRows } from './request-size.ts';

type Options = PredictOptions & { encoding?: string };

export function predictCsvLazily(predictor: Predictor, body: Uint8Array, options: Options): LazyResponse {
  const model = forScoring(predictor.model);
  const { inputs, provenance } = model;
  const reading = { ...provenance?.sourceOptions, ...(options.encoding && { encoding: options.encoding }) };
  const warnings: Warning[] = [];
  function read(fields: SourceField[], warn?: (warning: Warning) => void): Table {
    const inHeader = fields.map((field) => ({ ...cellField(field), name: nameInHeader(field.name) }));
    const found = readCsvBody(body, inHeader, reading, warn);
    const columns = inHeader.flatMap(({ name }, at): NamedColumn[] =>
      found.has(name) ? [[fields[at].name, found.column(name)]] : [],
    );
    return withVectors(new Table(found.rows, columns), fields);
  }
  let table = read(inputs, (warning) => warnings.push(warning));
  if (table.names.length < inputs.length) table = read(readableFields(model));
  const missing = predictor.inputsFor(table.names).find(({ name }) => !table.has(name));
  if (missing) throw missingColumn('The header', missing.name, model, { row: 1 });
  checkRowCount(table.rows, model);
  checkVectorRows(table.rows, model);
  const response = predictor.predictTableLazily(table, options);
  return { ...response, warnings: [...warnings, ...response.warnings] };
}

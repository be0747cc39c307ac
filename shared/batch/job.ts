import { openBytes } from '../data/source/bytes.ts';
import type { SourceRequest } from '../data/source/plan.ts';
import { findField } from '../data/table/column.ts';
import type { StepContext } from '../engine/flow/context.ts';
import { digest } from '../engine/flow/digest.ts';
import type { Ref } from '../engine/flow/work-store.ts';
import type { DataFile } from '../engine/storage/storage.ts';
import { UserError } from '../errors.ts';
import { forScoring, forScoringText } from '../model/for-scoring.ts';
import type { Model } from '../model/model.ts';
import { readableFields } from '../model/readable-fields.ts';
import { type FileStyle, sniffStyle } from './file-style.ts';

export const OUTPUT_CONTAINER = 'predictions';

const EXTENSIONS = {
  csv: '.csv',
  parquet: '.parquet',
  json: '.json',
  'json-lines': '.jsonl',
  'json-array': '.json',
};

/** What to write. Whatever is left out follows the input. */
export interface OutputChoice {
  /** `json` is the endpoint's answer. The last two are the rows of a JSON file with keys added. */
  format?: 'csv' | 'parquet' | 'json' | 'json-lines' | 'json-array';
  gzip?: boolean;
  /** For CSV: UTF-8 without a byte-order mark or a `sep=` line, as suits a pipe. */
  bare?: boolean;
  delimiter?: string;
  /** For JSON. */
  explain?: boolean;
  /** The level of the prediction intervals to add. */
  interval?: number;
}

export interface ScoringOrder {
  model: Model;
  file: DataFile;
  /** `upload` names the blocks apart from those of any other run. */
  output: OutputChoice & { path: string; upload: string };
}

export interface ScoringJob extends ScoringOrder {
  input: FileStyle;
  format: NonNullable<OutputChoice['format']>;
}

export interface ScoringRefs {
  job: Ref<ScoringJob>;
  request: Ref<SourceRequest>;
}

export const writesJsonRows = ({ format }: ScoringJob) => format === 'json-lines' || format === 'json-array';

export async function storeScoringJob(order: ScoringOrder, context: StepContext): Promise<ScoringRefs> {
  const { model, file, output } = order;
  const input = await sniffStyle(openBytes(file, context), model.provenance?.sourceOptions.encoding);
  const format = output.format ?? usualFormat(input);
  if (format === 'json-lines' && input.format !== 'json') {
    const message = `${file.relativePath} is not JSON, so it can't be scored into JSON Lines. Write CSV, Parquet or JSON.`;
    throw new UserError('bad-options', message, { file: file.relativePath });
  }
  // A name must not promise another format than the bytes have.
  const isRenamed = !output.format && (input.isUnpacked || input.format === 'workbook');
  const path = isRenamed ? output.path + EXTENSIONS[format] : output.path;
  const job: ScoringJob = {
    model: input.format === 'parquet' ? forScoring(model) : forScoringText(model),
    file,
    output: { ...output, path },
    input,
    format,
  };
  const key = `job/${digest([file, output, model.name, model.version])}`;
  return {
    job: await context.work.put(key, job),
    request: await context.work.put(`${key}-source`, sourceRequest(job)),
  };
}

function usualFormat({ format, isArray }: FileStyle): ScoringJob['format'] {
  if (format === 'json') return isArray ? 'json-array' : 'json-lines';
  return format === 'workbook' ? 'csv' : format;
}

function sourceRequest({ model, file, input, format }: ScoringJob): SourceRequest {
  const forFeatures = readableFields(model);
  const forLabel = model.label ? readableFields(model.label) : [];
  const onlyForLabel = forLabel.filter(({ name }) => !findField(forFeatures, name));
  return {
    files: [{ ...file, role: 'train' }],
    // No row is skipped. This leaves bad rows to `readPart`, whose message does not offer to skip them.
    options: { ...model.provenance?.sourceOptions, badRows: 'skip' },
    columns: forFeatures.map(({ name }) => name),
    optional: onlyForLabel.map(({ name }) => name),
    filters: [],
    known: [...forFeatures, ...onlyForLabel],
    verbatim: input.format !== 'parquet' && (format === 'csv' || format === 'parquet'),
  };
}

import type { OutputChoice } from '../../shared/batch/job.ts';
import { UserError } from '../../shared/errors.ts';
import { intervalLevel } from '../../shared/model/interval-level.ts';

export interface PredictOptions {
  json?: boolean;
  explain?: boolean;
  interval?: string;
  out?: string;
}

const BY_EXTENSION: [extension: string, choice: OutputChoice][] = [
  ['.csv', { format: 'csv', gzip: false }],
  ['.csv.gz', { format: 'csv', gzip: true }],
  ['.tsv', { format: 'csv', gzip: false, delimiter: '\t' }],
  ['.tsv.gz', { format: 'csv', gzip: true, delimiter: '\t' }],
  ['.parquet', { format: 'parquet' }],
  ['.json', { format: 'json' }],
  ['.jsonl', { format: 'json-lines', gzip: false }],
  ['.jsonl.gz', { format: 'json-lines', gzip: true }],
  ['.ndjson', { format: 'json-lines', gzip: false }],
];

export function outputChoice({ json, explain, interval, out }: PredictOptions): OutputChoice {
  if (json && out !== undefined)
    throw badOptions('Give --json or --out, not both. For JSON in a file, end its name in .json.');
  const choice = out === undefined ? printed(json) : byExtension(out);
  if (explain && choice.format !== 'json')
    throw badOptions('Explanations come only in JSON. Add --json, or give --out a name that ends in .json.');
  return { ...choice, explain, interval: interval === undefined ? undefined : intervalLevel(interval) };
}

function printed(json: boolean | undefined): OutputChoice {
  return json ? { format: 'json' } : { format: 'csv', gzip: false, bare: true };
}

function byExtension(out: string): OutputChoice {
  const found = BY_EXTENSION.find(([extension]) => out.toLowerCase().endsWith(extension));
  if (found) return found[1];
  const extensions = BY_EXTENSION.map(([extension]) => extension).join(', ');
  throw badOptions(`The name ${out} does not tell which format to write. End it in one of ${extensions}.`);
}

function badOptions(message: string): UserError {
  return new UserError('bad-options', message);
}

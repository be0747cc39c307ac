import { rowsOfJson } from '../../shared/app/api/body.ts';
import { addedColumns, nameAddedColumns } from '../../shared/batch/added-columns.ts';
import { csvBlock, PLAIN_CSV } from '../../shared/batch/csv-output.ts';
import type { OutputChoice } from '../../shared/batch/job.ts';
import type { ScoringSummary } from '../../shared/batch/summary.ts';
import { Table } from '../../shared/data/table/table.ts';
import { UserError } from '../../shared/errors.ts';
import { forScoring } from '../../shared/model/for-scoring.ts';
import type { Model } from '../../shared/model/model.ts';
import { Predictor, type Row } from '../../shared/model/predictor.ts';
import type { Destination } from './destination.ts';
import type { Input } from './input.ts';
import { reviewRows } from './review-rows.ts';
import { tableOfRows } from './table-of-rows.ts';

/** Returns a refusal of what may yet be read as a data file. */
export async function scoreJson(
  model: Model,
  input: Input,
  choice: OutputChoice,
  destination: Destination,
): Promise<Pick<ScoringSummary, 'rows' | 'metrics' | 'warnings'> | { refusal: UserError }> {
  const predictor = new Predictor(model);
  const answer = await answerTo(input, predictor, choice).catch((error) => {
    if (!(error instanceof UserError)) throw error;
    return { refusal: error };
  });
  if ('refusal' in answer) return answer;
  const { rows, response, own: ownOfLines } = answer;
  const scores = predictor.outputs.scoresOf(response.predictions);
  const warnings = [...response.warnings];

  if (choice.format === 'json') await destination.write(Buffer.from(`${JSON.stringify(response)}\n`));
  else {
    const own = ownOfLines ?? tableOfRows(rows);
    const { names, warnings: clashes } = nameAddedColumns(predictor.outputNames(choice), own.names);
    await destination.write(await encode(own, addedColumns(predictor, names, scores), choice));
    warnings.push(...clashes);
  }
  const review = await reviewRows(forScoring(model), rows, scores);
  return { rows: rows.length, metrics: review.metrics, warnings: [...warnings, ...review.warnings] };
}

async function answerTo(input: Input, predictor: Predictor, choice: OutputChoice) {
  const { rows, isJsonLines } = parseRows(input.file.relativePath, await input.readText());
  const response = predictor.predict(rows, choice);
  return { rows, response, own: isJsonLines && choice.format !== 'json' ? tableOfRows(rows) : undefined };
}

/** A request's body, or a row on each line. */
function parseRows(file: string, text: string): { rows: Row[]; isJsonLines: boolean } {
  const lines = text.split('\n');
  const isRow = (line: string) => /^\s*\{.*\}\s*$/s.test(line);
  const isJsonLines = isRow(lines[0]) && lines.slice(1).some(isRow);
  function parse(json: string, line?: number): unknown {
    try {
      return JSON.parse(json);
    } catch (error) {
      const where = line === undefined ? file : `${file}, line ${line}`;
      const cause = (error as SyntaxError).message.replace(/\s+/g, ' ');
      const message = `${where} is not valid JSON (${cause}). Write null for NaN, and no comments or trailing commas.`;
      throw new UserError('bad-json', message, { file, line });
    }
  }
  const rows = rowsOfJson(
    isJsonLines ? lines.flatMap((line, i) => (line.trim() === '' ? [] : [parse(line, i + 1)])) : parse(text),
  );
  return { rows, isJsonLines };
}

async function encode(own: Table, added: Table, { format, gzip = false, delimiter = ',' }: OutputChoice) {
  if (format === 'csv')
    return csvBlock(own, added, { ...PLAIN_CSV, gzip, delimiter }, [...own.names, ...added.names]);
  const { writeParquet } = await import('../../shared/data/formats/parquet/write.ts');
  return writeParquet([new Table(own.rows, [...own.columns, ...added.columns])]);
}

import { onFirstFiles, type Part } from '../../local/runner/first-files.ts';
import { type LocalJob, localJob, readPipeline, runJob } from '../../local/runner/local-job.ts';
import { derivedNames } from '../../shared/data/prepare/lineage.ts';
import { Table } from '../../shared/data/table/table.ts';
import { takeRows } from '../../shared/data/table/take.ts';
import { toRecords, type Value } from '../../shared/data/table/values.ts';
import type { StepContext } from '../../shared/engine/flow/context.ts';
import type { Warning } from '../../shared/errors.ts';
import { MIB } from '../../shared/limits.ts';
import { columnWarnings } from '../../shared/pipeline/auto/column-warnings.ts';
import { compileStages } from '../../shared/stages/compile.ts';
import type { Design } from '../../shared/train/fit-stages.ts';
import { loadPrepared, namingFileRows } from '../../shared/train/prepared-shards.ts';
import { designFeatures } from '../../shared/train/training-flow.ts';
import { count, figure } from '../../shared/words.ts';
import { alignColumns } from '../terminal/describe.ts';
import { note, noteWarnings, print, printJson } from '../terminal/output.ts';
import { exitOnSignals, showProgress } from '../terminal/progress.ts';

const SHOWN_CHARACTERS = 100;

type Row = Record<string, Value>;

/** The stages are fitted on the training rows that are read, which of a small input are all. */
export async function preview(
  pipeline: string,
  options: { data: string; rows: number; json?: boolean },
): Promise<void> {
  exitOnSignals();
  const job = await localJob(await readPipeline(pipeline), options, { testing: false });
  const { result, part } = await onFirstFiles(
    job,
    (first) => previewOf(first, options.rows),
    ({ rows }) => rows.length >= options.rows,
  );
  const { rows, warnings } = result;
  if (part) note(describePart(part));
  noteWarnings(warnings);
  if (options.json) printJson(rows);
  else print(rows.map(describeRow).join('\n\n'));
}

function previewOf(job: LocalJob, wanted: number): Promise<{ rows: Row[]; warnings: Warning[] }> {
  return runJob(job, showProgress, async ({ context, drive }, refs) => {
    const design = await context.work.get((await drive(designFeatures(refs))).design);
    const { warnings } = await context.work.get(design.plan);
    return {
      rows: await firstRows(design, wanted, context),
      warnings: columnWarnings(
        warnings,
        design.automatic?.columns ?? [],
        derivedNames(design.pipeline.prepare),
      ),
    };
  });
}

async function firstRows(design: Design, wanted: number, context: StepContext): Promise<Row[]> {
  const { stages, fields, preparation, pipeline } = design;
  const rows: Row[] = [];
  for (let index = 0; index < design.shards && rows.length < wanted; index++) {
    const shard = await loadPrepared(design, index, context);
    const given = shard.train.table
      .keep([...preparation.keep, ...preparation.originals])
      .head(wanted - rows.length);
    const { table, kept } = namingFileRows(shard, 'train', () => compileStages(stages, fields).apply(given));
    const positions = kept ?? Uint32Array.from({ length: given.rows }, (_, row) => row);
    const label = [pipeline.learner.params.labelCol, takeRows(shard.train.label, positions)] as const;
    const columns = [...given.take(positions).columns, label, ...table.columns];
    rows.push(...toRecords(new Table(table.rows, columns)));
  }
  return rows;
}

function describePart({ files, bytes, ofFiles, ofBytes }: Part): string {
  const [read, all] = [bytes, ofBytes].map((size) => figure(Number((size / MIB).toFixed(1))));
  const where = ofFiles > 1 ? `, from ${count(files)} of ${count(ofFiles)} files` : '';
  return `This preview read only the first part of the data: about ${read} of ${all} MiB${where}. Training reads all of it, so its types, categories and scales may differ.`;
}

function describeRow(row: Row, index: number): string {
  const lines = Object.entries(row).map(([name, value]) => [`  ${name}`, shorten(describeValue(value))]);
  return `row ${index + 1}\n${alignColumns(lines)}`;
}

function describeValue(value: Value): string {
  if (typeof value !== 'object' || value === null || Array.isArray(value))
    return typeof value === 'number' ? String(value) : JSON.stringify(value);
  const entries = value.indices.map((index, i) => `${index}: ${Number(value.values[i].toPrecision(6))}`);
  return `vector of ${value.size} {${entries.join(', ')}}`;
}

function shorten(text: string): string {
  return text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS)}…` : text;
}

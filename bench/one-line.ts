// A pipeline of one line against the defaults of LightGBM and CatBoost, on public tables that are each split once.
import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Summary } from '../shared/model/summary.ts';
import { sum } from '../shared/sum.ts';
import { metricValue } from '../shared/tasks/metric.ts';
import { taskOf } from '../shared/tasks/registry.ts';
import { FOLDER } from './data.ts';
import { BLOBFIT, inTurns, measure, python } from './measure.ts';
import { medianSeconds, printFigure, printHeading, printTarget } from './results.ts';

const TABLES = resolve(process.env.BLOBFIT_REFERENCE_DATA ?? '../shared/data', 'tables');
const OUT = join(FOLDER, 'one-line');
const SMALL_ROWS = 5000;

interface Table {
  name: string;
  task: string;
  label: string;
  rows: number;
}

interface Result {
  loss: number;
  seconds: number;
  megabytes: number;
  microseconds: number;
}

export async function compareOneLine(): Promise<void> {
  printHeading('One line against default LightGBM and CatBoost: test loss, time, model, one row');
  if (!existsSync(join(TABLES, 'index.csv'))) {
    console.log(
      `  Skipped: ${TABLES} has no index.csv. Set BLOBFIT_REFERENCE_DATA to the folder that holds tables/.`,
    );
    return;
  }
  mkdirSync(OUT, { recursive: true });
  const results: (Awaited<ReturnType<typeof compareOn>> & Table)[] = [];
  for (const table of listTables()) results.push({ ...table, ...(await compareOn(table)) });

  const ratios = (peer: 'lightgbm' | 'catboost') =>
    results.map((sides) => sides.ours.loss / sides[peer].loss);
  const geometricMean = (values: number[]) => Math.exp(sum(values.map(Math.log)) / values.length);
  const seconds = (side: 'ours' | 'catboost') => sum(results.map((sides) => sides[side].seconds));
  const most = (figure: keyof Result, some = results) => Math.max(...some.map(({ ours }) => ours[figure]));
  printTarget("loss against LightGBM's", geometricMean(ratios('lightgbm')), { most: 0.9 });
  printTarget('the same on the worst table', Math.max(...ratios('lightgbm')), { most: 1.05 });
  printTarget("loss against CatBoost's", geometricMean(ratios('catboost')), { most: 1 });
  printTarget("time in all against CatBoost's", seconds('ours') / seconds('catboost'), { most: 1 });
  const small = results.filter(({ rows }) => rows < SMALL_ROWS);
  printTarget('slowest small table', most('seconds', small), { most: 10 }, ' s');
  printTarget('largest model', most('megabytes'), { most: 10 }, ' MB');
  printTarget('slowest row', most('microseconds') / 1000, { most: 0.3 }, ' ms');
}

/** The index begins with these columns, none of which is quoted. */
function listTables(): Table[] {
  const [, ...lines] = readFileSync(join(TABLES, 'index.csv'), 'utf8').trim().split('\n');
  return lines.map((line) => {
    const [name, task, label, rows] = line.split(',');
    return { name, task, label, rows: Number(rows) };
  });
}

async function compareOn({ name, task, label }: Table) {
  const folder = join(TABLES, name);
  const pipeline = join(OUT, `${name}.yaml`);
  // The peers are told the task too.
  writeFileSync(pipeline, `label: ${label}\ntask: ${task === 'regression' ? task : 'classification'}\n`);
  const files = ['--data', join(folder, 'train.parquet'), '--test', join(folder, 'test.parquet')];
  const train = async () => {
    const command = [BLOBFIT, 'train', pipeline, ...files, '--out', OUT, '--json'];
    const { output, seconds } = await measure<Summary>(process.execPath, command);
    return { seconds, output: { loss: metricValue(output.metrics.test, taskOf(output).loss) ?? Number.NaN } };
  };
  const peer = (side: string, ...flags: string[]) =>
    python<Result>('one_line.py', [side, folder, label, task, join(OUT, side), ...flags]);
  const runs = await inTurns<'ours' | 'lightgbm' | 'catboost', { seconds: number; output: { loss: number } }>(
    {
      ours: train,
      lightgbm: () => peer('lightgbm'),
      catboost: () => peer('catboost'),
    },
  );

  const rows = join(OUT, 'rows.json');
  const lightgbmRow = await peer('lightgbm', '--one-row', rows);
  const catboostRow = await peer('catboost', '--one-row', rows);
  const ourRow = await measure<Result>(process.execPath, [join(FOLDER, 'apps/one-line-row.js'), OUT, rows]);
  const resultOf = (
    side: keyof typeof runs,
    title: string,
    file: string,
    { microseconds }: Result,
  ): Result => {
    const [{ output }] = runs[side];
    const [seconds, megabytes] = [medianSeconds(runs[side]), statSync(join(OUT, file)).size / 1e6];
    const figures = [
      output.loss.toPrecision(5),
      `${seconds.toFixed(2)} s`,
      `${megabytes.toFixed(2)} MB`,
      `${microseconds.toFixed(0)} µs`,
    ];
    printFigure(`${name}, ${title}`, figures.map((figure) => figure.padStart(10)).join(''));
    return { loss: output.loss, seconds, megabytes, microseconds };
  };
  return {
    ours: resultOf('ours', 'blobfit', 'model.json', ourRow.output),
    lightgbm: resultOf('lightgbm', 'LightGBM', 'lightgbm', lightgbmRow.output),
    catboost: resultOf('catboost', 'CatBoost', 'catboost', catboostRow.output),
  };
}

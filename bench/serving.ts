// One row at a time: in-process, over HTTP, and from a cold start.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { createContainers } from '../shared/engine/storage/azure-storage.ts';
import { FOLDER } from './data.ts';
import { requestsPerSecond } from './load.ts';
import { withAzurite, withHost } from './local-app.ts';
import { BLOBFIT, inTurns, measure, median, REPEATS } from './measure.ts';
import { printFigure, printHeading, printTarget } from './results.ts';
import { blobfitTrain, MODEL_FOLDER, peer } from './training.ts';

const WARM_UP_SECONDS = 10;
const LOAD_SECONDS = 5;
const CONNECTIONS = 8;
const COLD_STARTS = 5 * REPEATS;
const program = (name: string) => join(FOLDER, `apps/${name}.js`);

async function taxiRow(): Promise<string> {
  await blobfitTrain('taxi', 'taxi-50k.parquet');
  return JSON.stringify(JSON.parse(readFileSync(join(MODEL_FOLDER, 'model.json'), 'utf8')).example);
}

export async function compareOneRow(): Promise<void> {
  printHeading('Scoring one taxi row in-process');
  const row = await taxiRow();
  type Timing = { microseconds: number };
  const ours = (await measure<Timing>(process.execPath, [program('one-row'), MODEL_FOLDER, row])).output
    .microseconds;
  const spark = (await peer<Timing>('spark.py', 'taxi', 'taxi-50k.parquet', '--one-row')).output.microseconds;
  printFigure('blobfit', `${ours.toFixed(1)} µs`);
  printFigure('Spark transform + collect', `${(spark / 1000).toFixed(1)} ms`);
  printTarget('against Spark', spark / ours, { least: 1000 });
}

export async function compareHttp(): Promise<void> {
  const row = await taxiRow();
  const apps = { ours: resolve('.'), empty: emptyApp() };
  await withAzurite(async (connectionString) => {
    const env = { AzureWebJobsStorage: connectionString };
    await createContainers(env);
    await measure(process.execPath, [BLOBFIT, 'push', MODEL_FOLDER, '--json'], env);

    printHeading('Predict over HTTP');
    const load = (app: string) =>
      withHost([program('host'), app], connectionString, async ({ api }) => {
        const rate = (seconds: number, connections: number) =>
          requestsPerSecond(`${api}/models/taxi/predict`, row, seconds, connections);
        await rate(WARM_UP_SECONDS, CONNECTIONS);
        return { busy: await rate(LOAD_SECONDS, CONNECTIONS), lone: await rate(LOAD_SECONDS, 1) };
      });
    const rates = await inTurns({ ours: () => load(apps.ours), empty: () => load(apps.empty) });
    const [busy, lone] = (['busy', 'lone'] as const).map((kind) => ({
      ours: median(rates.ours.map((turn) => turn[kind])),
      empty: median(rates.empty.map((turn) => turn[kind])),
    }));
    printFigure('predict', `${busy.ours.toFixed(0)} requests/s`);
    printFigure('an empty function', `${busy.empty.toFixed(0)} requests/s`);
    printTarget('share of the empty one', (100 * busy.ours) / busy.empty, { least: 80 }, '%');
    // Rows that arrive together share a table, which a lone caller gains nothing from.
    printFigure('the share on one connection', `${((100 * lone.ours) / lone.empty).toFixed(0)}%`);

    printHeading('Loading the app and giving a first answer');
    const coldStart = async (entry: string, name: string) =>
      (await measure<number>(process.execPath, [program('cold-start'), entry, name, row], env)).output;
    const starts = await inTurns(
      {
        ours: () => coldStart(resolve('dist/functions.js'), 'predict'),
        empty: () => coldStart(program('empty-app'), 'readBlob'),
      },
      COLD_STARTS,
    );
    printFigure('blobfit, first prediction', `${median(starts.ours).toFixed(0)} ms`);
    printFigure('an empty app, one blob read', `${median(starts.empty).toFixed(0)} ms`);
    printTarget('against the empty app', median(starts.ours) / median(starts.empty), { most: 2 });
  });
}

function emptyApp(): string {
  const folder = join(FOLDER, 'empty-app');
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'host.json'), JSON.stringify({ version: '2.0' }));
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ main: program('empty-app') }));
  return folder;
}

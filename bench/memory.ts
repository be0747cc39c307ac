// The app's peak memory on inputs that are large in one way each, with one-line pipelines and default settings.

import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, renameSync, statSync } from 'node:fs';
import { type IncomingMessage, request } from 'node:http';
import { basename, dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { finished } from 'node:stream/promises';
import { setTimeout as delay } from 'node:timers/promises';
import { BlobServiceClient } from '@azure/storage-blob';
import type { RunRecord } from '../shared/app/runs/run-record.ts';
import { metricValue } from '../shared/tasks/metric.ts';
import { FOLDER } from './data.ts';
import { DEV, type RunningHost, withAzurite, withHost } from './local-app.ts';
import { PYTHON } from './measure.ts';
import { printFigure, printHeading, printTarget } from './results.ts';

/** 1.4 GB, in the MiB that the kernel counts. */
export const MEMORY_TARGET = { most: 1335 };
const POLL_MILLISECONDS = 1000;
const EXPLAIN_REQUESTS = 16;
const MODEL = 'large';

type Upload = (container: string, path: string, content: Buffer | { file: string }) => Promise<unknown>;
/** Gives a note on what it did. */
type Work = (host: RunningHost, file: string, upload: Upload) => Promise<string>;

const train: Work = async (host, file, upload) => {
  await upload('pipelines', `${MODEL}.yaml`, Buffer.from('label: y\n'));
  await upload('data', `${MODEL}/${basename(file)}`, { file });
  const { summary } = await finishedRun(host, 'train');
  return `${summary?.rows.read} rows, ${summary?.shards} shards, test AUC ${metricValue(summary?.metrics.test, 'auc')?.toFixed(4)}`;
};

const score: Work = async (host, file, upload) => {
  await upload('score', `${MODEL}/${basename(file)}`, { file });
  const { scoring } = await finishedRun(host, 'score');
  return `${scoring?.rows} rows, AUC ${metricValue(scoring?.metrics, 'auc')?.toFixed(4)}`;
};

async function explain({ api }: RunningHost, type: string, body: string): Promise<string> {
  const options = { method: 'POST', headers: { 'content-type': type } };
  const answers = Array.from({ length: EXPLAIN_REQUESTS }, async () => {
    // Not fetch, which gives up on the last in the queue on a busy machine.
    const sent = request(`${api}/models/${MODEL}/predict?explain=true`, options).end(body);
    const [response] = (await once(sent, 'response')) as [IncomingMessage];
    if (response.statusCode !== 200) throw new Error(await text(response));
    await finished(response.resume());
  });
  return `${(await Promise.all(answers)).length} answers to ${(body.length / 1e6).toFixed(1)} MB each`;
}

const explainCsv: Work = (host, file) => explain(host, 'text/csv', readFileSync(file, 'utf8'));

/** Without the label and with fewer digits, to leave room for the keys. */
const explainJson: Work = (host, file) => {
  const [header, ...lines] = readFileSync(file, 'utf8').trimEnd().split('\n');
  const names = header.split(',').slice(0, -1);
  const rows = lines.map((line) => {
    const cells = line.split(',');
    return Object.fromEntries(names.map((name, at) => [name, Number(Number(cells[at]).toFixed(1))]));
  });
  return explain(host, 'application/json', JSON.stringify(rows));
};

interface Case {
  title: string;
  file: string;
  /** Each has a new host, and so a peak of its own. */
  works?: Record<string, Work>;
  capMegabytes?: number;
}

const trainAndScore: Work = async (...given) => `${await train(...given)}; ${await score(...given)}`;

const CASES: Record<string, Case> = {
  doubles: { title: '2.1M rows of 50 doubles, in groups of 1,048,576', file: 'doubles.parquet' },
  wide: { title: '500 columns of Parquet', file: 'wide.parquet' },
  'wide-csv': { title: '500 columns of CSV', file: 'wide.csv' },
  tall: { title: 'One row group of 10M rows', file: 'tall.parquet' },
  text: { title: 'Long text in one row group', file: 'text.parquet' },
  'text-csv': { title: 'Long text as CSV', file: 'text.csv' },
  gzip: { title: '2 GB of gzip', file: 'large.csv.gz' },
  held: { title: 'Features that just fit one step', file: 'held.parquet', works: { train } },
  explain: {
    title: '16 requests at once to explain 100,000 rows',
    file: 'request.csv',
    works: { train, 'as JSON': explainJson, 'as CSV': explainCsv },
  },
  capped: {
    title: `Long text in one process, capped at ${MEMORY_TARGET.most} MB`,
    file: 'text.parquet',
    works: { 'train, then score': trainAndScore },
    capMegabytes: MEMORY_TARGET.most,
  },
};

export const MEMORY_PARTS = Object.fromEntries(
  Object.entries(CASES).map(([name, details]) => [`memory:${name}`, () => measureCase(details)]),
);

async function measureCase({ title, file: name, works = { train, score }, capMegabytes }: Case) {
  const file = dataFile(name);
  printHeading(`${title} (${(statSync(file).size / 1e6).toFixed(0)} MB; one turn)`);
  await withAzurite(async (connectionString) => {
    const service = BlobServiceClient.fromConnectionString(connectionString);
    const upload: Upload = (container, path, content) => {
      const blob = service.getContainerClient(container).getBlockBlobClient(path);
      return 'file' in content ? blob.uploadFile(content.file) : blob.uploadData(content);
    };
    for (const [what, work] of Object.entries(works)) {
      const measure = async (host: RunningHost) => {
        printFigure(what, await work(host, file, upload));
        printTarget('peak memory', host.peakMegabytes(), MEMORY_TARGET, ' MB');
      };
      await withHost(DEV, connectionString, measure, capMegabytes);
    }
  });
}

async function finishedRun(host: RunningHost, kind: RunRecord['kind']): Promise<RunRecord> {
  const get = async (path: string) => (await fetch(`${host.api}/${path}`)).json();
  for (;;) {
    await delay(POLL_MILLISECONDS);
    const { runs } = (await get(`runs?pipeline=${MODEL}`)) as { runs: RunRecord[] };
    const run = runs.find((run) => run.kind === kind && run.finishedAt);
    if (run?.status === 'succeeded') return (await get(`runs/${run.id}`)) as RunRecord;
    if (run) throw new Error(`The run ${run.id} did not succeed: ${run.error?.message}`);
  }
}

function dataFile(name: string): string {
  const path = join(FOLDER, 'data', name);
  if (existsSync(path)) return path;
  console.error(`Making ${name}`);
  mkdirSync(dirname(path), { recursive: true });
  execFileSync(PYTHON, ['bench/memory_data.py', name, `${path}.part`], { stdio: 'inherit' });
  renameSync(`${path}.part`, path);
  return path;
}

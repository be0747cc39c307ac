// Training by the app, through Azurite, and training at ten times the rows.

import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { BlobServiceClient } from '@azure/storage-blob';
import type { RunRecord } from '../shared/app/runs/run-record.ts';
import type { Summary } from '../shared/model/summary.ts';
import { type DataName, dataFile, pipelineFile } from './data.ts';
import { DEV, until, withAzurite, withHost } from './local-app.ts';
import { inTurns, type Measured } from './measure.ts';
import { medianSeconds, mostMegabytes, printHeading, printRuns, printTarget } from './results.ts';
import { blobfitTrain, peer, trained } from './training.ts';

const MEMORY_LIMIT = { most: 1500 };

/** From the end of the upload to a live model, with the settings of `blobfit dev`. Memory is the host's. */
export function trainInApp(pipeline: string, data: string): Promise<Measured<Summary>> {
  return withAzurite((connectionString) =>
    withHost(DEV, connectionString, async ({ api, peakMegabytes }) => {
      const service = BlobServiceClient.fromConnectionString(connectionString);
      const blob = (container: string, path: string) =>
        service.getContainerClient(container).getBlockBlobClient(path);
      await blob('pipelines', 'bench.yaml').uploadData(readFileSync(pipeline));
      await blob('data', `bench/${basename(data)}`).uploadFile(data);
      const startedAt = performance.now();
      const { summary, error } = await until(async () => {
        const run = (await (await fetch(`${api}/runs/bench-train-1`)).json()) as RunRecord;
        return run.finishedAt ? run : undefined;
      });
      const seconds = (performance.now() - startedAt) / 1000;
      if (!summary) throw new Error(error?.message);
      return { seconds, megabytes: peakMegabytes(), output: summary };
    }),
  );
}

const appTrain = async (data: DataName) => trained(await trainInApp(pipelineFile('taxi'), dataFile(data)));

export async function compareAppTraining(): Promise<void> {
  printHeading('Upload finished → model live, 2M rows of Parquet');
  const { ours, spark } = await inTurns({
    ours: () => appTrain('taxi-2m.parquet'),
    spark: () => peer('spark.py', 'taxi', 'taxi-2m.parquet'),
  });
  printRuns('the app, through Azurite', ours);
  printRuns('PySpark, from a local file', spark);
  printTarget('against PySpark', medianSeconds(spark) / medianSeconds(ours), { least: 3 });
}

export async function compareScale(): Promise<void> {
  const drivers = { 'blobfit train': (data: DataName) => blobfitTrain('taxi', data), 'the app': appTrain };
  for (const [driver, train] of Object.entries(drivers)) {
    printHeading(`20M rows against 2M, by ${driver}`);
    const { small, large } = await inTurns({
      small: () => train('taxi-2m.parquet'),
      large: () => train('taxi-20m.parquet'),
    });
    printRuns('2M rows', small);
    printRuns('20M rows', large);
    printTarget('time', medianSeconds(large) / medianSeconds(small), { most: 11 });
    printTarget('peak memory', mostMegabytes(large), MEMORY_LIMIT, ' MB');
  }
}

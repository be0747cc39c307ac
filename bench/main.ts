import { availableParallelism, cpus } from 'node:os';
import { compareAppTraining, compareScale } from './app-training.ts';
import { REPEATS } from './measure.ts';
import { MEMORY_PARTS } from './memory.ts';
import { compareOneLine } from './one-line.ts';
import { compareHttp, compareOneRow } from './serving.ts';
import { compareSlowJobs } from './slow-jobs.ts';
import { compareObjectives, compareTraining } from './training.ts';
import { compareBoosting, compareForests, compareTreeScale } from './trees.ts';

const PARTS: Record<string, () => Promise<void>> = {
  parquet: () =>
    compareTraining('Taxi pipeline, 2M rows of Parquet', 'taxi', 'taxi-2m.parquet', {
      spark: 10,
      warmSpark: 3,
      sklearn: 1.8,
    }),
  csv: () =>
    compareTraining('Taxi pipeline, 2M rows of CSV', 'taxi', 'taxi-2m.csv', { spark: 8, sklearn: 1.5 }),
  text: () => compareTraining('Text pipeline, 200,000 notes', 'text', 'notes.csv', { spark: 10, sklearn: 4 }),
  async objectives() {
    await compareObjectives('taxi', 'taxi-2m.parquet');
    await compareObjectives('text', 'notes.csv');
  },
  'one-line': compareOneLine,
  app: compareAppTraining,
  scale: compareScale,
  trees: compareBoosting,
  forests: compareForests,
  'tree-scale': compareTreeScale,
  'slow-jobs': compareSlowJobs,
  row: compareOneRow,
  http: compareHttp,
  ...MEMORY_PARTS,
};

const asked = process.argv.slice(2).flatMap((name) => (name === 'memory' ? Object.keys(MEMORY_PARTS) : name));
const unknown = asked.find((name) => !Object.hasOwn(PARTS, name));
if (unknown) throw new Error(`There is no part ${unknown}. Choose from ${Object.keys(PARTS).join(', ')}.`);

console.log(
  `${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.version}; medians of ${REPEATS}`,
);
for (const name of asked.length > 0 ? asked : Object.keys(PARTS)) await PARTS[name]();

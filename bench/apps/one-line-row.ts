// Times a model on the rows of a JSON file, one at a time. They differ, so that each takes its own way through the trees.
import { readFileSync } from 'node:fs';
import { readModel } from '../../local/runner/model-folder.ts';
import { Predictor } from '../../shared/model/predictor.ts';

const BATCHES = 11;

const predictor = new Predictor(await readModel(process.argv[2]));
const rows: Record<string, unknown>[] = JSON.parse(readFileSync(process.argv[3], 'utf8'));
const timings = Array.from({ length: BATCHES }, () => {
  const startedAt = performance.now();
  for (const row of rows) predictor.predict([row]);
  return ((performance.now() - startedAt) * 1000) / rows.length;
});
console.log(JSON.stringify({ microseconds: timings.sort((a, b) => a - b)[BATCHES >> 1] }));

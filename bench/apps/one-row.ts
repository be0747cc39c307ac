import { readModel } from '../../local/runner/model-folder.ts';
import { Predictor } from '../../shared/model/predictor.ts';

const BATCHES = 21;
const CALLS = 5000;

const predictor = new Predictor(await readModel(process.argv[2]));
const row = JSON.parse(process.argv[3]);
const timings = Array.from({ length: BATCHES }, () => {
  const startedAt = performance.now();
  for (let call = 0; call < CALLS; call++) predictor.predict([{ ...row, fareAmount: 5 + (call % 50) }]);
  return ((performance.now() - startedAt) * 1000) / CALLS;
});
console.log(JSON.stringify({ microseconds: timings.sort((a, b) => a - b)[BATCHES >> 1] }));

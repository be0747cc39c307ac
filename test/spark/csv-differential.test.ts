// From an awkward CSV file through Spark's own reader and fit, to our scores of the same file.
// BLOBFIT_SEEDS=100-160 tries other files.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { importFolders } from '../../cli/local/import-folders.ts';
import { declareInput } from '../../shared/interop/import/declared-types.ts';
import { awkwardCase } from '../interop/awkward-csv.ts';
import { largestGap, scoreCsvBothWays } from '../interop/routes.ts';
import { askPython } from '../support/python.ts';

const [first, last] = (process.env.BLOBFIT_SEEDS ?? '1-6').split('-').map(Number);
const root = mkdtempSync(join(tmpdir(), 'blobfit-differential-'));
const cases = Array.from({ length: last - first + 1 }, (_, at) => {
  const seed = first + at;
  return { ...awkwardCase(seed), seed, at, file: join(root, `${seed}.csv`), folder: join(root, `${seed}`) };
});
let answers;

beforeAll(async () => {
  for (const { file, csv } of cases) writeFileSync(file, csv);
  answers = await askPython('csv_differential.py', cases);
});
afterAll(() => rmSync(root, { recursive: true }));

/** Gives the types that the import asks for, as its warning tells the user to. */
async function importAsAdvised(folder, schema) {
  const { model, warnings } = await importFolders([folder], { types: [] });
  const advice = warnings.find(({ code }) => code === 'assumed-types')?.message ?? '';
  const asked = model.inputs.filter(({ name }) => advice.includes(JSON.stringify(name)));
  const types = asked.map(({ name }) => declareInput(name, schema[name]));
  return (await importFolders([folder], { types })).model;
}

test.each(cases)(
  'Spark and blobfit score file $seed alike',
  async ({ at, csv, folder, title, unknowable }) => {
    const { error, types, probabilities } = answers[at];
    expect(error).toBeUndefined();
    const model = await importAsAdvised(folder, types);
    for (const ours of await scoreCsvBothWays(model, csv)) {
      const isWarned = ours.warnings.some(
        ({ code, message }) =>
          code === 'assumed-reading' && unknowable.some((name) => message.includes(name)),
      );
      if (!isWarned) expect(largestGap(ours.probabilities, probabilities), title).toBeLessThan(1e-9);
    }
  },
);

// From an awkward CSV file through Spark's own reader and fit, to our scores of the same file.
// BLOBFIT_SEEDS="$(seq 40)" tries other files.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { importFolders } from '../../local/runner/import-folders.ts';
import { exportToSpark } from '../../shared/interop/export/export-model.ts';
import { declareInput } from '../../shared/interop/import/declared-types.ts';
import { awkwardCase } from '../interop/awkward-csv.ts';
import { largestGap, scoreCsvBothWays } from '../interop/routes.ts';
import { SAVED_CASES } from '../interop/saved-cases.ts';
import { SPARKLYR_CASE } from '../interop/sparklyr.ts';
import { askPython } from '../support/python.ts';
import { record } from '../support/recorded.ts';

const root = mkdtempSync(join(tmpdir(), 'blobfit-differential-'));
const seeds = (process.env.BLOBFIT_SEEDS ?? '2 9').trim().split(/\s+/).map(Number);
const fit = [
  ...seeds.map((seed) => ({ ...awkwardCase(seed), name: `seed-${seed}` })),
  { ...SPARKLYR_CASE, name: 'sparklyr' },
].map((fitted, at) => ({ ...fitted, at, file: join(root, `${at}.csv`), folder: join(root, `${at}`) }));
let answers;

/** Imports a saved case and exports it again, for Spark to score the same rows after these steps. */
async function exported(name, folders, steps) {
  const { model } = await importFolders(folders, { types: [] });
  for (const [path, bytes] of (await exportToSpark(model)).files) {
    mkdirSync(dirname(join(root, name, path)), { recursive: true });
    writeFileSync(join(root, name, path), bytes);
  }
  return { ...SAVED_CASES[name], ...steps, folders: [...(steps.folders ?? []), join(root, name)] };
}

beforeAll(async () => {
  for (const { file, csv } of fit) writeFileSync(file, csv);
  const { struct, split } = SAVED_CASES;
  const load = [
    struct,
    split,
    await exported('struct', struct.folders, { flatten: ['s.a', 's.b'] }),
    await exported('split', split.folders.slice(1), { folders: split.folders.slice(0, 1) }),
  ];
  answers = await askPython('csv_differential.py', { fit, load });
  record('import-cases', { struct: answers.load[0].probabilities, split: answers.load[1].probabilities });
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

test.each(fit)('Spark and blobfit score $name alike', async ({ at, csv, folder, title, unknowable }) => {
  const { error, types, probabilities } = answers.fit[at];
  expect(error).toBeUndefined();
  const model = await importAsAdvised(folder, types);
  for (const ours of await scoreCsvBothWays(model, csv)) {
    const isWarned = ours.warnings.some(
      ({ code, message }) => code === 'assumed-reading' && unknowable.some((name) => message.includes(name)),
    );
    if (!isWarned) expect(largestGap(ours.probabilities, probabilities), title).toBeLessThan(1e-9);
  }
});

test.each([
  ["a struct's fields", 0],
  ['a vector', 1],
])('a model that starts from %s keeps its scores through an export', (_, at) => {
  const [original, again] = [answers.load[at], answers.load[at + 2]];
  expect(again.error ?? original.error).toBeUndefined();
  expect(largestGap(again.probabilities, original.probabilities)).toBeLessThan(1e-9);
});

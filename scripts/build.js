// Bundles the app, the command and the library into dist/. Dynamic imports become separate chunks, so a
// process loads only the code it runs.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { build } from 'esbuild';
import { BUNDLING } from './bundling.js';
import { compileWasm } from './compile-wasm.js';
import { licenceNotices } from './licences.js';
import { loadTogether } from './load-together.js';

const APP = 'functions/index.ts';
/** What every run of the library or of a command loads. */
const TRAINING = [
  'local/runner/local-run.ts',
  'shared/data/source/steps.ts',
  'shared/train/dataset.ts',
  'shared/train/prepared-shards.ts',
  'shared/train/fit-stages.ts',
  'shared/train/featurize.ts',
  'shared/train/fit-steps.ts',
  'shared/learners/logistic-regression/training.ts',
  'shared/tasks/classification/training.ts',
  'shared/train/evaluate-shards.ts',
  'shared/train/assemble.ts',
];
/** The few that predict must stay light. Any other exception would cut the training code into more chunks. */
const ALL_BUT_PREDICTION = /^(?!cli\/commands\/predict|cli\/predict\/score-json|library\/stored-model)/;

/** Built apart, so that the chunks of one are not cut up by what the other needs of them. */
const BUNDLES = [
  { entryPoints: { functions: APP }, plugins: [loadTogether([APP])] },
  {
    entryPoints: {
      blobfit: 'cli/main.ts',
      library: 'library/index.ts',
      'step-thread': 'local/runner/step-thread.ts',
    },
    plugins: [loadTogether(TRAINING, ALL_BUT_PREDICTION)],
  },
];

/** The console's files by name. They go into the chunk that serves them, which prediction never loads. */
async function consoleFiles() {
  const { outputFiles } = await build({
    entryPoints: { main: 'web/main.ts', console: 'web/styles/console.css' },
    outdir: 'dist',
    write: false,
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2023',
    logLevel: 'warning',
  });
  return Object.fromEntries([
    ...outputFiles.map(({ path, text }) => [basename(path), text]),
    ...readdirSync('web/static').map((name) => [name, readFileSync(`web/static/${name}`, 'utf8')]),
  ]);
}

await compileWasm();
// All that the unit tests need.
if (process.argv.includes('--kernels')) process.exit();
rmSync('dist', { recursive: true, force: true });
const options = {
  ...BUNDLING,
  outdir: 'dist',
  metafile: true,
  define: { CONSOLE_FILES: JSON.stringify(JSON.stringify(await consoleFiles())) },
};
const results = await Promise.all(BUNDLES.map((bundle) => build({ ...options, ...bundle })));
const bundled = results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
writeFileSync('dist/THIRD-PARTY-LICENSES.txt', licenceNotices(bundled));
// For the tests of what each file holds and loads.
mkdirSync('.cache', { recursive: true });
const outputs = Object.assign({}, ...results.map(({ metafile }) => metafile.outputs));
writeFileSync('.cache/bundles.json', JSON.stringify(outputs));

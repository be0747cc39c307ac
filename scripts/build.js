// Bundles the app, the command and the library into dist/. Dynamic imports become separate chunks, so a
// process loads only the code it runs.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { build } from 'esbuild';
import { BUNDLING } from './bundling.js';
import { compileWasm } from './compile-wasm.js';
import { licenceNotices } from './licences.js';
import { startUpChunk } from './start-up-chunk.js';

const APP = 'functions/index.ts';
const LOCAL_ENTRIES = {
  blobfit: 'cli/main.ts',
  'step-thread': 'cli/local/step-thread.ts',
  library: 'library/index.ts',
};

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
rmSync('dist', { recursive: true, force: true });
const options = {
  ...BUNDLING,
  outdir: 'dist',
  metafile: true,
  define: { CONSOLE_FILES: JSON.stringify(JSON.stringify(await consoleFiles())) },
};
// Apart, so that neither's chunks are cut up by what the other needs of them.
const bundles = await Promise.all([
  build({ ...options, entryPoints: { functions: APP }, plugins: [startUpChunk(APP)] }),
  build({ ...options, entryPoints: LOCAL_ENTRIES }),
]);
const bundled = bundles.flatMap(({ metafile }) => Object.keys(metafile.inputs));
writeFileSync('dist/THIRD-PARTY-LICENSES.txt', licenceNotices(bundled));

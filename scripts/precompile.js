// Makes what cli/precompiled/load.ts loads, and the threads' entry.
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { build } from 'esbuild';
import { BUNDLING } from './bundling.js';

const SCRIPT = { ...BUNDLING, splitting: false, format: 'cjs', define: { 'import.meta.url': 'scriptUrl' } };
const REHEARSAL = 'dist/rehearse.js';

export async function precompileTraining() {
  await Promise.all([
    build({
      ...SCRIPT,
      entryPoints: ['cli/precompiled/training.ts'],
      outfile: 'dist/training.cjs',
      banner: { js: '(function (module, require, scriptUrl) {' },
      footer: { js: '})' },
      // A script that is compiled by hand has no module loader.
      supported: { 'dynamic-import': false },
    }),
    // Not an ES module, so that a thread need not start that loader.
    build({
      ...SCRIPT,
      entryPoints: ['cli/precompiled/step-thread.ts'],
      outfile: 'dist/step-thread.cjs',
      banner: { js: "'use strict'; const scriptUrl = require('node:url').pathToFileURL(__filename);" },
    }),
    build({
      ...BUNDLING,
      splitting: false,
      entryPoints: ['cli/precompiled/rehearse.ts'],
      outfile: REHEARSAL,
    }),
  ]);
  const withoutSettings = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !name.startsWith('BLOBFIT_')),
  );
  execFileSync(process.execPath, [REHEARSAL], { stdio: 'inherit', env: withoutSettings });
  rmSync(REHEARSAL);
}

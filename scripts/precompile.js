// Makes what local/precompiled/load.ts loads, and the threads' entry.
import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { BUNDLING } from './bundling.js';

const SCRIPT = { ...BUNDLING, splitting: false, format: 'cjs', define: { 'import.meta.url': 'scriptUrl' } };
const TRAINING = 'dist/training.cjs';
const REHEARSAL = 'dist/rehearse.js';

export async function precompileTraining() {
  await Promise.all([
    build({
      ...SCRIPT,
      entryPoints: ['local/precompiled/training.ts'],
      outfile: TRAINING,
      banner: { js: '(function (module, require, scriptUrl) {' },
      footer: { js: '})' },
      // A script that is compiled by hand has no module loader.
      supported: { 'dynamic-import': false },
    }),
    // Not an ES module, so that a thread need not start that loader.
    build({
      ...SCRIPT,
      entryPoints: ['local/precompiled/step-thread.ts'],
      outfile: 'dist/step-thread.cjs',
      banner: { js: "'use strict'; const scriptUrl = require('node:url').pathToFileURL(__filename);" },
    }),
    build({
      ...BUNDLING,
      splitting: false,
      entryPoints: ['local/precompiled/rehearse.ts'],
      outfile: REHEARSAL,
    }),
  ]);
  writeFileSync(TRAINING, inAscii(readFileSync(TRAINING, 'utf8')));
  const withoutSettings = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !name.startsWith('BLOBFIT_')),
  );
  execFileSync(process.execPath, [REHEARSAL], { stdio: 'inherit', env: withoutSettings });
  rmSync(REHEARSAL);
}

/** esbuild leaves other characters in comments, patterns and tagged templates, and one doubles a string's size. */
function inAscii(code) {
  return code.replace(/[\x80-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

// Compiling the code that trains took a tenth of a large run, and a third of a small one. So it is one script, and the
// build stores V8's bytecode beside it, as Python does in a .pyc. Any other Node just compiles the script.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Script } from 'node:vm';

type Training = typeof import('./training.ts');

/** One function expression in ASCII, made by scripts/precompile.js. */
const SCRIPT_FILE = new URL('./training.cjs', import.meta.url);
export const BYTECODE_FILE = new URL(`./training-${process.version}-${process.arch}.bytecode`, SCRIPT_FILE);

/** The script has its own copy of every module, so only plain data and Node's objects may pass in and out. */
export function loadTraining(): { training: Training; script: Script } {
  const script = new Script(readFileSync(SCRIPT_FILE, 'latin1'), {
    // The bytecode keeps this name, and may be installed elsewhere.
    filename: 'blobfit/dist/training.cjs',
    cachedData: existsSync(BYTECODE_FILE) ? readFileSync(BYTECODE_FILE) : undefined,
  });
  const loaded = { exports: {} as Training };
  script.runInThisContext()(loaded, createRequire(SCRIPT_FILE), SCRIPT_FILE.href);
  return { training: loaded.exports, script };
}

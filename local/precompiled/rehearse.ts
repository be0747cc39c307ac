// Run by the build. V8 compiles a function when it is first called, so the bytecode is taken after some training.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { EXAMPLES } from '../../examples/examples.ts';
import { BYTECODE_FILE, loadTraining } from './load.ts';

// The collector would drop the bytecode of what has not run for a while.
setFlagsFromString('--no-flush-bytecode');
const { training, script } = loadTraining();
const folder = mkdtempSync(join(tmpdir(), 'blobfit-'));
try {
  for (const { name, pipelineFile, dataFiles } of EXAMPLES) {
    const data = join(folder, name);
    for (const { path, bytes } of dataFiles()) {
      mkdirSync(dirname(join(data, path)), { recursive: true });
      writeFileSync(join(data, path), bytes);
    }
    await training.rehearse(join('examples', pipelineFile), data);
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
// V8 takes bytecode only under the flags that it was stored with.
setFlagsFromString('--flush-bytecode');
writeFileSync(BYTECODE_FILE, script.createCachedData());

// A cluster whose clock a test can move, Azurite's too, and whose workers die when it says so.
import { cpSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach } from 'vitest';
import { useCluster } from './cluster.ts';
import { ROOT } from './files.ts';

export function useRig() {
  const folder = mkdtempSync(join(tmpdir(), 'blobfit-rig-'));
  for (const name of ['dist', 'host.json']) cpSync(join(ROOT, name), join(folder, name), { recursive: true });
  cpSync(join(import.meta.dirname, 'rigged-main.js'), join(folder, 'main.js'));
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'), 'junction');
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ type: 'module', main: 'main.js' }));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  const clock = join(folder, 'clock');
  let ahead = 0;
  writeFileSync(clock, Float64Array.of(ahead));
  let rule;
  afterEach(() => {
    rule = undefined;
  });

  const rig = useCluster({
    env: { CLOCK_FILE: clock, NODE_OPTIONS: `--import=${new URL('clock.js', import.meta.url)}` },
    command: join(folder, 'dist/blobfit.js'),
    async onMessage({ id, trigger, input }, child) {
      const call = trigger === 'flow' ? { ...input.input, history: input.history } : input;
      const dies = await rule?.({ trigger, ...call });
      child.send({ id, dies: Boolean(dies) }, () => {});
    },
  });
  rig.now = () => Date.now() + ahead;
  rig.advance = (seconds) => {
    ahead += Math.round(seconds * 1000);
    writeFileSync(clock, Float64Array.of(ahead), { flag: 'r+' });
  };
  /** Until the test ends. It is given the `trigger`, `flow` or `step`, and the call's `run`, `name` and `json`. */
  rig.workerDies = (when) => {
    rule = when;
  };
  return rig;
}

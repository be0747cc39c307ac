import { fork } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'esbuild';
import { vi } from 'vitest';
import { ROOT } from '../../support/files.ts';

// Its ES module is a second copy, which the CommonJS `@azure/functions` would never see.
const EXTENSIONS = '@azure/functions-extensions-base';

export const HOST_JSON = {
  version: '2.0',
  extensions: {
    http: { routePrefix: 'v1' },
    durableTask: { hubName: 'Fixture', defaultVersion: '7', maxConcurrentActivityFunctions: 2 },
  },
};

export const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 25 });

/** Bundles the fixture app the way the real one is bundled. `remove` also ends every process launched from it. */
export async function buildFixture() {
  const folder = mkdtempSync(join(tmpdir(), 'blobfit-host-'));
  await build({
    entryPoints: ['functions', 'main'].map((name) => join(import.meta.dirname, `app/${name}.ts`)),
    outdir: folder,
    bundle: true,
    format: 'esm',
    platform: 'node',
    mainFields: ['module', 'main'],
    alias: { [EXTENSIONS]: createRequire(import.meta.url).resolve(EXTENSIONS) },
    external: ['@azure/functions-core'],
    banner: { js: "import { createRequire as cr } from 'node:module'; const require = cr(import.meta.url);" },
  });
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'), 'junction');
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ type: 'module', main: 'functions.js' }));
  writeFileSync(join(folder, 'host.json'), JSON.stringify(HOST_JSON));
  const kills = [];

  async function launch(options, env = {}) {
    const child = fork(join(folder, 'main.js'), [JSON.stringify(options)], {
      detached: true,
      execArgv: [],
      env: { ...process.env, ...env },
    });
    const exited = once(child, 'exit');
    const signalGroup = async (signal) => {
      if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid, signal);
      await exited;
    };
    kills.push(() => signalGroup('SIGKILL'));
    const log = [];
    const started = await new Promise((resolve, reject) => {
      child.on('message', ({ entry, started, failed }) => {
        if (entry) log.push(entry);
        else if (started) resolve(started);
        else signalGroup('SIGKILL').then(() => reject(Object.assign(new Error(), failed)));
      });
    });
    return { ...started, log, kill: () => signalGroup('SIGKILL'), ctrlC: () => signalGroup('SIGINT') };
  }

  return {
    launch,
    host: async (connectionString, { env, ...options } = {}) =>
      withClient(await launch({ appDirectory: folder, port: 0, connectionString, ...options }, env)),
    /** A folder for the same app with other settings. */
    withHostJson(changes) {
      const other = mkdtempSync(join(folder, 'app-'));
      writeFileSync(join(other, 'package.json'), JSON.stringify({ main: '../functions.js' }));
      writeFileSync(join(other, 'host.json'), JSON.stringify({ ...HOST_JSON, ...changes }));
      return other;
    },
    /** A file that activities wait for. */
    gate() {
      const file = join(folder, randomUUID());
      return { file, open: () => writeFileSync(file, '') };
    },
    async remove() {
      await Promise.all(kills.map((kill) => kill()));
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

function withClient(host) {
  const client = async (method, ...args) => {
    const response = await fetch(`${host.url}/v1/client/${method}`, {
      method: 'POST',
      body: JSON.stringify(args),
    });
    const { value, error } = await response.json();
    if (error) throw new Error(error);
    return value;
  };
  const start = (input, instanceId) => client('startNew', 'plans', { input, instanceId });
  const ended = (instanceId) =>
    eventually(async () => {
      const status = await client('getStatus', instanceId);
      if (['Pending', 'Running'].includes(status.runtimeStatus))
        throw new Error(`Still ${status.runtimeStatus}`);
      return status;
    });
  return {
    ...host,
    client,
    start,
    ended,
    run: async (plans) => ended(await start(plans)),
    /** What a function of the fixture logged. */
    said: (name) =>
      host.log
        .filter((entry) => entry.event === 'message' && entry.function === name)
        .map(({ message }) => JSON.parse(message)),
  };
}

// Installs the project as a user would, outside the checkout. It needs git and the npm registry.
import { execFile } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { csvChunks } from '../../examples/examples.ts';
import { hvacReadings } from '../../examples/hvac.ts';
import { eventually, startDev } from '../support/app.ts';
import { ROOT } from '../support/files.ts';

/** Enough for training to start its threads. */
const READINGS = 200_000;
const EXAMPLE_MILLISECONDS = 300_000;
const ROW = { System: 20, SystemAge: 25 };

const folder = mkdtempSync(join(tmpdir(), 'blobfit-install-'));
const repository = join(folder, 'repository');
// `npm run` points its children at this project, through PATH and variables of its own.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local)/i.test(name)),
);
env.PATH = env.PATH.split(delimiter)
  .filter((path) => !path.includes('node_modules'))
  .join(delimiter);

async function run(cwd, command, ...args) {
  const options = { cwd, env, maxBuffer: 2 ** 26 };
  const failed = (error) => Promise.reject(new Error(`${error.message}${error.stdout}`));
  return (await promisify(execFile)(command, args, options).catch(failed)).stdout;
}

/** A repository of the files as they are now, committed or not. */
beforeAll(async () => {
  const files = await run(ROOT, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const file of files.split('\0').filter((file) => file && existsSync(join(ROOT, file)))) {
    cpSync(join(ROOT, file), join(repository, file));
  }
  await run(repository, 'git', 'init');
  await run(repository, 'git', 'add', '--all');
  const author = [
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.invalid',
    '-c',
    'commit.gpgsign=false',
  ];
  await run(repository, 'git', ...author, 'commit', '--message', 'Snapshot');
});
afterAll(() => rmSync(folder, { recursive: true, force: true }));

const SOURCES = {
  async tarball() {
    symlinkSync(join(ROOT, 'node_modules'), join(repository, 'node_modules'), 'junction');
    await run(repository, 'npm', 'pack', '--pack-destination', folder);
    return join(
      folder,
      readdirSync(folder).find((file) => file.endsWith('.tgz')),
    );
  },
  git: async () => `git+${pathToFileURL(repository)}`,
};

describe.each(Object.keys(SOURCES))('installed from %s', (source) => {
  const project = join(folder, source);
  const blobfit = (...args) => run(project, 'npx', '--no-install', 'blobfit', ...args);

  beforeAll(async () => {
    mkdirSync(project);
    writeFileSync(join(project, 'package.json'), '{ "private": true, "type": "module" }');
    writeFileSync(
      join(project, 'readings.csv'),
      Buffer.concat([...csvChunks(hvacReadings({ rows: READINGS }))]),
    );
    await run(
      project,
      'npm',
      'install',
      '--no-audit',
      '--no-fund',
      '--prefer-offline',
      await SOURCES[source](),
    );
  });

  test('it brings no sources or build tools', () => {
    const own = readdirSync(join(project, 'node_modules/blobfit'));
    expect(own).toContain('dist');
    expect(own.filter((name) => ['shared', 'cli', 'test', 'infra'].includes(name))).toEqual([]);
    const tools = ['esbuild', 'typescript', 'vitest', '@observablehq', 'linkedom'];
    expect(readdirSync(join(project, 'node_modules')).filter((name) => tools.includes(name))).toEqual([]);
  });

  test('blobfit dev trains its examples and serves them', async () => {
    const ports = ['--blob-port', '0', '--queue-port', '0', '--table-port', '0'];
    const command = join(project, 'node_modules/.bin/blobfit');
    const dev = await startDev([...ports, '--dir', join(project, '.blobfit')], { command });
    onTestFinished(() => dev.stop('SIGINT'));
    for (const name of ['food-inspections', 'hvac', 'taxi', 'taxi-fare']) {
      const finished = async () => (await dev.runs(name)).find(({ finishedAt }) => finishedAt);
      expect(await eventually(`${name} to train`, finished, EXAMPLE_MILLISECONDS)).toMatchObject({
        status: 'succeeded',
      });
    }
    expect(await dev.predict('hvac', ROW)).toMatchObject({
      status: 200,
      body: { model: 'hvac', version: 1 },
    });
  });

  test('blobfit train works, and a strict TypeScript program gets the same model from the library', async () => {
    const pipeline = 'node_modules/blobfit/examples/hvac.yaml';
    const summary = JSON.parse(
      await blobfit('train', pipeline, '--data', 'readings.csv', '--out', 'model', '--json'),
    );
    expect(summary.rows.read).toBe(READINGS);
    writeFileSync(join(project, 'row.json'), JSON.stringify(ROW));
    const [{ probability }] = JSON.parse(await blobfit('predict', 'model', 'row.json', '--json')).predictions;

    const files = ['consumer.ts', 'typings.ts'];
    for (const file of files) cpSync(join(import.meta.dirname, file), join(project, file));
    const compilerOptions = {
      strict: true,
      exactOptionalPropertyTypes: true,
      skipLibCheck: false,
      types: [],
      module: 'NodeNext',
      target: 'ES2022',
    };
    writeFileSync(join(project, 'tsconfig.json'), JSON.stringify({ compilerOptions, files }));
    await run(project, join(ROOT, 'node_modules/.bin/tsc'));
    expect(JSON.parse(await run(project, process.execPath, 'consumer.js'))).toEqual({
      rows: READINGS,
      probability: probability.map((value) => expect.closeTo(value, 12)),
      fault: 'bad-argument',
    });
  });

  test('CommonJS can require the library', async () => {
    const names = await run(project, process.execPath, '--print', "Object.keys(require('blobfit')).join()");
    expect(names.trim()).toBe('UserError,importModel,loadModel,predict,train');
  });
});

import { execSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { eventually, startDev } from '../support/app.ts';
import { blobfit } from '../support/command.ts';
import { scratchFolder } from '../support/files.ts';

const FREE_PORTS = ['--blob-port', '0', '--queue-port', '0', '--table-port', '0'];

async function startWithExamples(directory) {
  const dev = await startDev(['--dir', directory, ...FREE_PORTS]);
  onTestFinished(() => dev.stop());
  const curlLines = await eventually('four curl lines', () => {
    const lines = dev.output.stdout.match(/^curl .*\n/gm);
    return lines?.length === 4 && lines;
  });
  const answers = curlLines.map((line) =>
    JSON.parse(execSync(line.replace('curl', 'curl --noproxy 127.0.0.1'))),
  );
  return { dev, answers: answers.sort((a, b) => a.model.localeCompare(b.model)) };
}

test('trains the examples, prints curl lines that work, stops on Ctrl-C and keeps its state', async () => {
  const directory = scratchFolder();
  const first = await startWithExamples(directory);
  expect(
    first.answers.map(({ model, version, predictions }) => [model, version, predictions.length]),
  ).toEqual([
    ['food-inspections', 1, 1],
    ['hvac', 1, 1],
    ['taxi', 1, 1],
    ['taxi-fare', 1, 1],
  ]);
  const [{ prediction, interval }] = first.answers[3].predictions;
  expect([interval[0] < prediction, prediction < interval[1]]).toEqual([true, true]);
  expect((await first.dev.request('GET', 'models/taxi-fare')).body.summary.warnings).toEqual([]);
  expect(first.dev.output.stdout.match(/^test +[\d,]+ +\d\.\d+/gm)).toHaveLength(4);
  const [, storage] = /Storage: (\S+)/.exec(first.dev.output.stdout);
  expect(await first.dev.stop('SIGINT')).toBe(0);
  await expect(fetch(storage)).rejects.toThrow();
  await expect(fetch(first.dev.api)).rejects.toThrow();

  const second = await startWithExamples(directory);
  expect(second.answers).toEqual(first.answers);
  expect((await second.dev.request('GET', 'runs')).body.runs).toHaveLength(4);
  await second.dev.stop('SIGINT');
}, 240_000);

test.each(['--port', '--blob-port'])('a busy %s is named, with the way out', async (flag) => {
  const holder = createServer().listen(0, '127.0.0.1');
  await once(holder, 'listening');
  onTestFinished(() => holder.close());
  const port = String(holder.address().port);
  const { code, stderr } = await blobfit([
    'dev',
    '--dir',
    scratchFolder(),
    '--port',
    '0',
    ...FREE_PORTS,
    flag,
    port,
  ]);
  expect(code).toBe(1);
  expect(stderr).toContain(port);
  expect(stderr).toContain(flag);
});

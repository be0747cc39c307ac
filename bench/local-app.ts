import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { startAzurite } from '../local/host/azurite.ts';
import { MIB } from '../shared/limits.ts';
import { FOLDER } from './data.ts';
import { BLOBFIT, collect, peakMegabytes } from './measure.ts';

export const DEV = [BLOBFIT, 'dev', '--attach', '--no-examples', '--port', '0'];

const POLL_MILLISECONDS = 50;
const LAST_CHARACTERS = 2000;
const PATIENCE_MILLISECONDS = 1_800_000;

export async function until<Result>(
  check: () => Promise<Result | undefined> | Result | undefined,
): Promise<Result> {
  for (
    const deadline = Date.now() + PATIENCE_MILLISECONDS;
    Date.now() < deadline;
    await delay(POLL_MILLISECONDS)
  ) {
    const result = await check();
    if (result !== undefined) return result;
  }
  throw new Error('The app took too long');
}

/** A new Azurite with its state on disk, as `blobfit dev` starts it. */
export async function withAzurite<Result>(
  body: (connectionString: string) => Promise<Result>,
): Promise<Result> {
  const directory = join(FOLDER, 'azurite');
  rmSync(directory, { recursive: true, force: true });
  const azurite = await startAzurite({ directory, blobPort: 0, queuePort: 0, tablePort: 0 });
  try {
    return await body(azurite.connectionString);
  } finally {
    await azurite.stop();
    rmSync(directory, { recursive: true, force: true });
  }
}

export interface RunningHost {
  api: string;
  peakMegabytes(): number;
}

/** With `capMegabytes`, Linux refuses the host any more writable memory than that, resident or not. */
export async function withHost<Result>(
  args: string[],
  connectionString: string,
  body: (host: RunningHost) => Promise<Result>,
  capMegabytes?: number,
): Promise<Result> {
  const cap = capMegabytes ? ['prlimit', `--data=${capMegabytes * MIB}`, '--core=0'] : [];
  const [command, ...rest] = [...cap, process.execPath, ...args];
  const child = spawn(command, rest, {
    env: { ...process.env, AzureWebJobsStorage: connectionString },
  });
  const exited = once(child, 'exit');
  const text = collect(child);
  try {
    const api = await until(() => {
      if (child.exitCode !== null) throw new Error(`The host ended: ${text.stderr}`);
      return /running at (\S+)\n/.exec(text.stdout)?.[1];
    });
    return await body({ api, peakMegabytes: () => peakMegabytes(child.pid) });
  } catch (error) {
    console.error(text.stderr.slice(-LAST_CHARACTERS));
    throw error;
  } finally {
    child.kill('SIGKILL');
    await exited;
  }
}

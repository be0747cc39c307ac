import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { createServer } from 'node:net';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { UserError } from '../../shared/errors.ts';
import { LOOPBACK, listen } from './loopback.ts';

const ACCOUNT = 'devstoreaccount1';
// Azurite's published key; it opens nothing else.
const KEY = 'Eby8vdM02xNOcqFlqUwJPLlmEtlCDXJ1OUzFT50uSRZ6IFsuFq2UVErCz4I6tq/K1SZFPTOtr/KBHBeksoGMGw==';
// Azurite's 5 s is less than an activity may block for, after which the SDK meets a closed socket.
const KEEP_ALIVE_SECONDS = 600;
const STOP_TIMEOUT_MS = 15_000;
const PREDECESSOR_WAIT_MS = 1000;

// Runs in the child. The IPC channel closes when the parent asks or dies; Azurite saves its state on SIGTERM,
// but listens for it only once it has started, hence the repeats.
const stopWithParent = (pidFile: string) => `
  import { rmSync } from 'node:fs';
  let waited = 0;
  process.on('exit', () => rmSync(${JSON.stringify(pidFile)}, { force: true }));
  process.stdout.on('error', () => {});
  setInterval(() => {
    if (process.connected) return;
    process.emit('SIGTERM');
    if ((waited += 100) > ${STOP_TIMEOUT_MS}) process.exit(1);
  }, 100).unref();`;

export interface AzuriteOptions {
  /** Where its state is kept. */
  directory: string;
  /** 0 takes a free port. */
  blobPort?: number;
  queuePort?: number;
  tablePort?: number;
}

export interface Azurite {
  connectionString: string;
  /** Resolves once the state is on disk and the process has ended. */
  stop(): Promise<void>;
}

export async function startAzurite(options: AzuriteOptions): Promise<Azurite> {
  const { directory, blobPort = 10000, queuePort = 10001, tablePort = 10002 } = options;
  const args = ['--location', directory, '--silent', '--skipApiVersionCheck', '--disableTelemetry'];
  for (const [service, port] of Object.entries({ blob: blobPort, queue: queuePort, table: tablePort })) {
    await checkFree(port, `Azurite's ${service} service`);
    args.push(`--${service}Host`, LOOPBACK, `--${service}Port`, String(port));
    args.push(`--${service}KeepAliveTimeout`, String(KEEP_ALIVE_SECONDS));
  }
  await mkdir(directory, { recursive: true });
  const pidFile = resolve(directory, 'azurite.pid');
  await checkUnused(pidFile);

  const entry = createRequire(import.meta.url).resolve('azurite/dist/src/azurite.js');
  const preload = `data:text/javascript,${encodeURIComponent(stopWithParent(pidFile))}`;
  const child = spawn(process.execPath, ['--import', preload, entry, ...args], {
    // In a process group of its own, it misses the terminal's Ctrl-C and is there while the host winds down.
    detached: true,
    windowsHide: true,
    stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
  });
  const exited = once(child, 'exit');

  const [endpoints] = await Promise.all([
    endpointsOf(child, directory),
    writeFile(pidFile, String(child.pid)),
  ]);
  return {
    connectionString: `DefaultEndpointsProtocol=http;AccountName=${ACCOUNT};AccountKey=${KEY};${endpoints.join('')}`,
    async stop() {
      if (child.connected) child.disconnect();
      await exited;
    },
  };
}

function endpointsOf(child: ChildProcess, directory: string): Promise<string[]> {
  return new Promise((resolve, reject) => {
    let output = '';
    const read = (chunk: Buffer) => {
      output += chunk;
      const listening = [...output.matchAll(/(\w+) service is successfully listening at (\S+)\s/g)];
      if (listening.length === 3)
        resolve(listening.map(([, name, url]) => `${name}Endpoint=${url}/${ACCOUNT};`));
    };
    child.stdout?.on('data', read);
    child.stderr?.on('data', read);
    child.once('close', () => {
      const cause = output.trim().split('\n').at(-1);
      const fix = `If its state in ${directory} is damaged, move that folder away.`;
      reject(new UserError('azurite-failed', `Azurite did not start: ${cause}. ${fix}`));
    });
  });
}

/** Azurite would find out too, but only after opening state that the port's holder may be using. */
async function checkFree(port: number, user: string): Promise<void> {
  const probe = createServer((socket) => socket.destroy());
  await listen(probe, port, user);
  await once(probe.close(), 'close');
}

/** Two Azurites on one folder overwrite each other's state. One whose parent has just died gets a moment to end. */
async function checkUnused(pidFile: string): Promise<void> {
  const deadline = Date.now() + PREDECESSOR_WAIT_MS;
  for (;;) {
    const pid = Number(await readFile(pidFile, 'utf8').catch(() => ''));
    if (!isAlive(pid)) return;
    if (Date.now() > deadline) {
      const fix = `Stop it, or choose another folder. If that process is no Azurite, delete ${pidFile}.`;
      throw new UserError(
        'directory-in-use',
        `Another Azurite (process ${pid}) is using this folder. ${fix}`,
      );
    }
    await sleep(50);
  }
}

function isAlive(pid: number): boolean {
  try {
    // Signal 0 only asks.
    return pid > 0 && process.kill(pid, 0);
  } catch {
    return false;
  }
}

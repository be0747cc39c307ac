// The built app on the local host and a real Azurite, as `blobfit dev` runs them.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { buffer } from 'node:stream/consumers';
import { setTimeout as delay } from 'node:timers/promises';
import { BlobServiceClient } from '@azure/storage-blob';
import { startAzurite } from './azurite.ts';
import { COMMAND } from './command.ts';

/** A tick at a chance moment would disturb tests that count requests or stand between steps. */
const NEVER = '0 0 0 30 2 *';

export async function eventually(what, check, milliseconds = 90_000, interval = 100) {
  for (const deadline = Date.now() + milliseconds; Date.now() < deadline; await delay(interval)) {
    const result = await check();
    if (result) return result;
  }
  throw new Error(`Waited in vain for ${what}`);
}

/** `blobfit dev` in a process of its own. `log` fills with its entries, and `onLog` sees each as it comes. */
export async function startDev(args, { env = {}, onLog = () => {}, onMessage, command = COMMAND } = {}) {
  const child = spawn(process.execPath, [command, 'dev', '--port', '0', '--verbose', ...args], {
    env: { ...process.env, BLOBFIT_SETTLE_SECONDS: '0.3', BLOBFIT_SWEEP_SCHEDULE: NEVER, ...env },
    stdio: ['pipe', 'pipe', 'pipe', onMessage ? 'ipc' : 'ignore'],
  });
  child.on('message', (message) => onMessage(message, child));
  const exited = once(child, 'exit');
  const output = { stdout: '', stderr: '' };
  const log = [];
  child.stdout.on('data', (chunk) => {
    output.stdout += chunk;
  });
  createInterface({ input: child.stderr }).on('line', (line) => {
    output.stderr += `${line}\n`;
    if (!line.startsWith('{')) return;
    const entry = JSON.parse(line);
    // The app's own lines are JSON too.
    log.push(entry.message?.startsWith('{"event"') ? JSON.parse(entry.message) : entry);
    onLog(log.at(-1));
  });
  const [, api] = await eventually('the host to start', () => {
    if (child.exitCode !== null) throw new Error(`blobfit dev ended: ${output.stderr}`);
    return /running at (\S+)\n/.exec(output.stdout);
  });

  async function request(method, path, body, headers = {}) {
    const isRaw = body === undefined || typeof body === 'string' || body instanceof Uint8Array;
    const response = await fetch(`${api}/${path}`, {
      method,
      body: isRaw ? body : JSON.stringify(body),
      headers: isRaw ? headers : { 'content-type': 'application/json', ...headers },
    });
    const text = await response.text();
    const isJson = response.headers.get('content-type')?.includes('json');
    return { status: response.status, headers: response.headers, body: isJson ? JSON.parse(text) : text };
  }
  const runs = async (pipeline) => (await request('GET', `runs?pipeline=${pipeline}`)).body.runs;

  return {
    api,
    output,
    log,
    request,
    runs,
    predict: (name, rows, query = '') => request('POST', `models/${name}/predict${query}`, rows),
    /** The record of a run, such as `hvac-train-1`, once it is over. */
    finished: (id) =>
      eventually(`the run ${id} to end`, async () => {
        const { body } = await request('GET', `runs/${id}`);
        return body.finishedAt && body;
      }),
    async stop(signal = 'SIGKILL') {
      child.kill(signal);
      return (await exited)[0];
    },
  };
}

/** One more instance of the app on that storage. */
export function startInstance(connectionString, { env, ...options } = {}) {
  return startDev(['--attach', '--no-examples'], {
    ...options,
    env: { AzureWebJobsStorage: connectionString, ...env },
  });
}

/** What a user does with the storage SDK. */
export function blobClient(connectionString) {
  const service = BlobServiceClient.fromConnectionString(connectionString);
  const blob = (path) => {
    const [container, ...names] = path.split('/');
    return service.getContainerClient(container).getBlockBlobClient(names.join('/'));
  };
  return {
    blob,
    upload: (path, content) => blob(path).uploadData(Buffer.from(content)),
    // In one request, since the blob may be rewritten meanwhile.
    download: async (path) => buffer((await blob(path).download()).readableStreamBody),
    async list(path) {
      const [container, ...names] = path.split('/');
      const paths = [];
      for await (const { name } of service
        .getContainerClient(container)
        .listBlobsFlat({ prefix: names.join('/') })) {
        paths.push(`${container}/${name}`);
      }
      return paths;
    },
  };
}

export async function startApp(options) {
  const azurite = await startAzurite();
  const { connectionString } = azurite;
  const instance = await startInstance(connectionString, options);
  return {
    ...instance,
    ...blobClient(connectionString),
    connectionString,
    async stop() {
      await instance.stop();
      await azurite.stop();
    },
  };
}

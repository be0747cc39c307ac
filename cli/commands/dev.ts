import { resolve } from 'node:path';
import { startAzurite } from '../../local/host/azurite.ts';
import { startHost } from '../../local/host/host.ts';
import type { LogEntry } from '../../local/host/log.ts';
import { azureStorage, createContainers } from '../../shared/engine/storage/azure-storage.ts';
import { showExamples } from '../dev/show-examples.ts';
import { watchRuns } from '../dev/watch-runs.ts';
import { remoteSettings } from '../remote/connect.ts';
import { note, print } from '../terminal/output.ts';

/** The command runs from dist/. */
const PACKAGE_FOLDER = resolve(import.meta.dirname, '..');
/** On a laptop a folder's files follow each other closely. */
const SETTLE_SECONDS = '1';

interface DevOptions {
  port: number;
  dir: string;
  examples: boolean;
  blobPort: number;
  queuePort: number;
  tablePort: number;
  attach?: boolean;
  verbose?: boolean;
}

export async function dev(options: DevOptions): Promise<void> {
  // The listeners stay: npm passes on the Ctrl-C that the terminal has already sent.
  const interrupted = new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, resolve);
  });
  process.env.BLOBFIT_SETTLE_SECONDS ??= SETTLE_SECONDS;

  const azurite = options.attach ? undefined : await startAzurite({ ...options, directory: options.dir });
  try {
    const connectionString = azurite?.connectionString ?? remoteSettings({}).AzureWebJobsStorage ?? '';
    const settings = { ...process.env, AzureWebJobsStorage: connectionString };
    await createContainers(settings);
    const runs = watchRuns(azureStorage(settings));
    const host = await startHost({
      appDirectory: PACKAGE_FOLDER,
      port: options.port,
      connectionString,
      leaseSeconds: Number(process.env.BLOBFIT_LEASE_SECONDS) || undefined,
      log(entry) {
        runs.observe(entry);
        printLog(entry, options.verbose ?? false);
      },
    });
    const api = `${host.url}/api`;
    runs.linkTo(api);
    print(
      `blobfit is running at ${api}\nConsole: ${api}/console\nStorage: ${/BlobEndpoint=([^;]+)/i.exec(connectionString)?.[1] ?? 'as in AzureWebJobsStorage'}\nCtrl-C stops it.`,
    );
    if (options.examples) void showExamples(azureStorage(settings), resolve(PACKAGE_FOLDER, 'examples'), api);
    await interrupted;
    runs.stop();
    await host.stop();
  } finally {
    await azurite?.stop();
  }
  // An activity that is under way can't be interrupted; it runs again at the next start.
  process.exit(0);
}

function printLog(entry: LogEntry, verbose: boolean): void {
  if (verbose) note(JSON.stringify(entry));
  else if (entry.event === 'invocation' && entry.error) note(`${entry.function} failed: ${entry.error}`);
  else if (entry.event === 'message' && ['warning', 'error', 'critical'].includes(entry.level))
    note(entry.message);
}

import { UserError } from '../../shared/errors.ts';
import { startBlobTriggers } from './blob-triggers.ts';
import { serveDurableClient } from './durable/client-endpoint.ts';
import { Hub } from './durable/hub.ts';
import { InstanceStore } from './durable/instance-store.ts';
import { httpTriggers } from './http-triggers.ts';
import { invoker } from './invoke.ts';
import { loadApp, STORAGE_SETTING, triggeredBy } from './load-app.ts';
import type { Log } from './log.ts';
import { problem, type Respond, serveLoopback } from './loopback.ts';
import { startQueueTriggers } from './queue-triggers.ts';
import type { Runtime, Service } from './runtime.ts';
import { readSettings } from './settings.ts';
import { connectStorage } from './storage.ts';
import { startTimerTriggers } from './timer-triggers.ts';

export interface HostOptions {
  /** Holds host.json and package.json, whose `main` is the entry point. */
  appDirectory: string;
  /** 0 takes a free port. */
  port: number;
  connectionString: string;
  log: Log;
  /** How long a host that has gone silent keeps its activities and queue messages. By default, as host.json says. */
  leaseSeconds?: number;
}

export interface Host {
  /** Without the route prefix: `http://127.0.0.1:7071`. */
  url: string;
  /** Hands unfinished activities back. They can't be interrupted, so end the process afterwards. */
  stop(): Promise<void>;
}

/** Runs a Functions app in this process. */
export async function startHost(options: HostOptions): Promise<Host> {
  const { appDirectory, port, connectionString, log } = options;
  const { entry, settings } = await readSettings(appDirectory);
  const { leaseSeconds = settings.durableTask.storageProvider.workItemQueueVisibilityTimeout } = options;
  if (!Number.isInteger(leaseSeconds) || leaseSeconds < 1) {
    throw new UserError(
      'bad-lease',
      `The lease must be a whole number of seconds from 1, not ${leaseSeconds}.`,
    );
  }
  const storage = connectStorage(connectionString);

  const services: Service[] = [];
  const stop = async () => {
    for (const service of services.splice(0).reverse()) await service.stop();
  };
  try {
    // The port comes first: a start that fails on it has run nothing.
    let respond: Respond = async () => problem(503, 'The host is starting.');
    const server = await serveLoopback(port, 'the Functions host', (...request) => respond(...request));
    services.push(server);

    process.env[STORAGE_SETTING] = connectionString;
    const app = await loadApp(entry, log);
    const runs = new InstanceStore(storage.blobs, settings.durableTask.hubName);
    const client = await serveDurableClient(app, settings.durableTask, runs);
    services.push(client);

    const invoke = invoker(app, client.binding, log, settings.functionTimeout);
    const runtime: Runtime = { app, settings, storage, invoke, log, leaseSeconds };
    respond = httpTriggers(app, settings.http.routePrefix, invoke);
    for (const start of [startTimerTriggers, startBlobTriggers, startQueueTriggers])
      services.push(...start(runtime));
    if (triggeredBy(app, 'orchestrationTrigger').length > 0) services.push(new Hub(runtime, runs));
    return { url: server.url, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

import { randomUUID } from 'node:crypto';
import { type App, findFunction } from '../load-app.ts';
import { problem, type Reply, serveLoopback } from '../loopback.ts';
import { pathSegments } from '../route.ts';
import type { Settings } from '../settings.ts';
import type { TypedData } from '../worker-protocol.ts';
import {
  type Execution,
  hasEnded,
  newExecution,
  removeExecution,
  type Status,
  updateStatus,
} from './instance.ts';
import type { InstanceStore } from './instance-store.ts';

const VALID_INSTANCE_ID = /^(?!@)[^/\\#?\p{Cc}]{1,100}$/u;

const json = (status: number, value: unknown): Reply => ({
  status,
  headers: { 'content-type': 'application/json' },
  body: JSON.stringify(value),
});

/** Serves what the library's `DurableClient` calls, and gives the binding that leads it here. */
export async function serveDurableClient(app: App, settings: Settings['durableTask'], store: InstanceStore) {
  // Only the app learns this path.
  const secret = randomUUID();
  const server = await serveLoopback(0, 'the durable client', async ({ method }, url, body) => {
    const [key, collection, target, detail, ...extra] = pathSegments(url.pathname);
    if (key !== secret || extra.length > 0) return { status: 404 };
    if (method === 'POST' && collection === 'orchestrators') {
      const fn = findFunction(app, 'orchestrationTrigger', target ?? '');
      if (!fn)
        return problem(400, `The function '${target}' doesn't exist or is not an orchestrator function.`);
      const instanceId = detail ?? randomUUID().replaceAll('-', '');
      const version = url.searchParams.get('version') ?? settings.defaultVersion;
      const input = body.length > 0 ? JSON.parse(body.toString()) : null;
      return start(store, newExecution({ instanceId, name: fn.name, version, input }));
    }
    if (method === 'DELETE' && collection === 'instances' && !target) return purgeBy(store, url.searchParams);
    if (collection === 'instances' && target) {
      if (method === 'GET' && !detail) return getStatus(store, target);
      if (method === 'DELETE' && !detail) return purge(store, target);
      if (method === 'POST' && detail === 'terminate')
        return terminate(store, target, url.searchParams.get('reason'));
    }
    return problem(501, 'The local host supports startNew, getStatus, terminate and purging.');
  });
  const binding: TypedData = {
    string: JSON.stringify({
      taskHubName: settings.hubName,
      creationUrls: {},
      managementUrls: { id: 'INSTANCEID' },
      rpcBaseUrl: `${server.url}/${secret}/`,
    }),
  };
  return { binding, stop: server.stop };
}

/** Refuses an id that is running, and runs one that has ended again. Of two racing starts, the later takes over. */
async function start(store: InstanceStore, root: Execution): Promise<Reply> {
  const { instanceId, name, version, input } = root;
  if (!VALID_INSTANCE_ID.test(instanceId)) {
    return problem(400, 'An instance id has at most 100 characters, none of / \\ # ?, and no leading @.');
  }
  const now = new Date().toISOString();
  const status: Status = {
    name,
    instanceId,
    version,
    runtimeStatus: 'Pending',
    input,
    customStatus: null,
    output: null,
    createdTime: now,
    lastUpdatedTime: now,
  };
  for (let isRace = false; ; isRace = true) {
    const earlier = await store.read(instanceId);
    // A write may succeed though its answer is lost.
    if (earlier?.run.root === root.id) break;
    if (earlier && !hasEnded(earlier.run.status)) {
      if (!isRace) return problem(409, `An instance with ID '${instanceId}' already exists.`);
      removeExecution(earlier.run, earlier.run.root);
    }
    const { executions = [], tasks = [] } = earlier?.run ?? {};
    if (await store.write({ status, root: root.id, executions: [...executions, root], tasks }, earlier?.etag))
      break;
  }
  store.emit('changed', instanceId);
  return json(202, { id: instanceId });
}

async function getStatus(store: InstanceStore, instanceId: string): Promise<Reply> {
  const status = await store.status(instanceId);
  return status ? json(hasEnded(status) ? 200 : 202, status) : { status: 404 };
}

async function terminate(store: InstanceStore, instanceId: string, reason: string | null): Promise<Reply> {
  for (;;) {
    const stored = await store.read(instanceId);
    if (!stored || hasEnded(stored.run.status))
      return { status: (await store.status(instanceId)) ? 410 : 404 };
    removeExecution(stored.run, stored.run.root);
    updateStatus(stored.run, { runtimeStatus: 'Terminated', output: reason });
    if (await store.write(stored.run, stored.etag)) break;
  }
  store.emit('changed', instanceId);
  return { status: 202 };
}

async function purge(store: InstanceStore, instanceId: string): Promise<Reply> {
  const status = await store.status(instanceId);
  if (!status) return { status: 404 };
  if (!hasEnded(status)) return problem(412, 'Only an instance that has ended can be purged.');
  await store.purge(instanceId);
  return json(200, { instancesDeleted: 1 });
}

async function purgeBy(store: InstanceStore, query: URLSearchParams): Promise<Reply> {
  const [from, to, statuses] = ['createdTimeFrom', 'createdTimeTo', 'runtimeStatus'].map((key) =>
    query.get(key),
  );
  if (!from) return problem(400, 'Purging needs createdTimeFrom.');
  const matching = (await store.ended()).filter(
    ({ createdTime, runtimeStatus }) =>
      createdTime >= from &&
      (!to || createdTime <= to) &&
      (!statuses || statuses.split(',').includes(runtimeStatus)),
  );
  for (const { instanceId } of matching) await store.purgeEnded(instanceId);
  return matching.length > 0 ? json(200, { instancesDeleted: matching.length }) : { status: 404 };
}

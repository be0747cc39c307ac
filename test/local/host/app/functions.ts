// A small Functions app that uses every feature of the local host.
import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { app } from '@azure/functions';
import { ResourceFactoryResolver } from '@azure/functions-extensions-base';
import * as df from 'durable-functions';

const describeRequest = (request, context) => ({
  jsonBody: {
    function: context.functionName,
    params: request.params,
    query: Object.fromEntries(request.query),
  },
});
app.get('specific', { route: 'items/recent', handler: describeRequest });
app.get('general', { route: 'items/{id}', handler: describeRequest });
app.post('echo', async (request) => ({
  status: 201,
  headers: { 'x-seen': request.headers.get('x-sent') ?? '' },
  body: await request.arrayBuffer(),
}));
app.get('setting', () => ({ body: process.env.AzureWebJobsStorage }));
app.get('silent', () => undefined);
app.get('throws', (_request, context) => {
  context.warn('about to throw');
  throw new Error('boom at https://example.invalid/?sig=secret');
});

const withDates = (key, value) => (key.startsWith('createdTime') ? new Date(value) : value);
const client = df.input.durableClient();
app.post('client', {
  route: 'client/{method}',
  extraInputs: [client],
  async handler(request, context) {
    try {
      return {
        jsonBody: {
          value: await df
            .getClient(context)
            [request.params.method](...JSON.parse(await request.text(), withDates)),
        },
      };
    } catch (error) {
      return { jsonBody: { error: error.message } };
    }
  },
});
app.get('binding', {
  extraInputs: [client],
  handler: (_request, context) => ({ jsonBody: context.extraInputs.get(client) }),
});

ResourceFactoryResolver.getInstance().registerResourceFactory('AzureStorageBlobs', ({ content }) =>
  JSON.parse(content),
);
app.storageBlob('onData', {
  path: 'data/{name}',
  connection: 'AzureWebJobsStorage',
  sdkBinding: true,
  async handler(descriptor, context) {
    context.log(JSON.stringify({ descriptor, metadata: context.triggerMetadata }));
    if (descriptor.BlobName.startsWith('bad')) throw new Error('bad blob');
    if (descriptor.BlobName.startsWith('held')) await gate(process.env.GATE);
  },
});
app.storageBlob('onNote', {
  path: 'notes/{name}.txt',
  connection: '',
  handler: (bytes, context) => context.log(JSON.stringify({ text: bytes.toString() })),
});
app.storageQueue('onPoison', {
  queueName: 'webjobs-blobtrigger-poison',
  connection: 'AzureWebJobsStorage',
  handler: (message, context) => context.log(JSON.stringify({ message, metadata: context.triggerMetadata })),
});
app.storageQueue('onHopeless', {
  queueName: 'hopeless-poison',
  connection: 'AzureWebJobsStorage',
  handler: (_message, context) => {
    context.log(JSON.stringify(context.triggerMetadata.dequeueCount));
    throw new Error('hopeless');
  },
});
if (process.env.SCHEDULE) {
  app.timer('onTimer', {
    schedule: process.env.SCHEDULE,
    handler: ({ isPastDue }, context) => context.log(JSON.stringify({ isPastDue, at: Date.now() })),
  });
}

async function gate(file) {
  while (!existsSync(file)) await sleep(10);
}

const attempts = new Map();
let running = 0;

df.app.activity('step', {
  async handler({ value, key, failures = 0, waitFor }, context) {
    attempts.set(key, (attempts.get(key) ?? 0) + 1);
    context.log(JSON.stringify({ key, running: ++running }));
    const blockFor = process.env.BLOCK_FOR;
    while (blockFor && !existsSync(blockFor))
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    if (waitFor) await gate(waitFor);
    running--;
    if (attempts.get(key) <= failures) throw new Error(`${key} failed attempt ${attempts.get(key)}`);
    return value;
  },
});

/** Makes a task of a plan such as `{ all: [{ step: { value: 1 } }, { sub: [{ timer: 10 }] }] }`. */
function taskOf(context, plan) {
  const retry = plan.attempts && new df.RetryOptions(1, plan.attempts);
  if (plan.all) return context.Task.all(plan.all.map((inner) => taskOf(context, inner)));
  if (plan.any) return context.Task.any(plan.any.map((inner) => taskOf(context, inner)));
  if (plan.timer) return context.createTimer(new Date(context.currentUtcDateTime.getTime() + plan.timer));
  if (plan.event) return context.waitForExternalEvent(plan.event);
  if (plan.sub) {
    return retry
      ? context.callSubOrchestratorWithRetry('plans', retry, plan.sub)
      : context.callSubOrchestrator('plans', plan.sub);
  }
  return retry
    ? context.callActivityWithRetry('step', retry, plan.step)
    : context.callActivity('step', plan.step);
}

/** Runs plans one after another and returns their results. */
df.app.orchestration('plans', function* ({ df: context }) {
  const results = [];
  for (const plan of context.getInput()) {
    if (plan.restart) return context.continueAsNew(plan.restart);
    if (plan.status) context.setCustomStatus(plan.status);
    else if (plan.version) results.push(context.version);
    else {
      try {
        const result = yield taskOf(context, plan);
        results.push(plan.any ? result.result : result);
      } catch (error) {
        if (!plan.caught) throw error;
        results.push(error.message.split('\n')[0].trim());
      }
    }
  }
  return results;
});

let replays = 0;
df.app.orchestration('fickle', function* ({ df: context }) {
  yield replays++ === 0 ? context.callActivity('step', {}) : context.callSubOrchestrator('plans', []);
});

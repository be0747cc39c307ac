// The entry of every thread but the first.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { localContext } from './local-context.ts';
import type { FromThread, ToThread } from './threads.ts';
import { workOn } from './wave.ts';

const port = parentPort as MessagePort;
const send = (message: FromThread) => port.postMessage(message);

// The first message is the run's workspace.
port.once('message', (workspace) => {
  const { context, blobs } = localContext(workspace, {
    onChange: (change) => send({ change }),
    onProgress: (progress) => send({ progress }),
  });
  let turn = Promise.resolve();
  port.on('message', (message: ToThread) => {
    if ('change' in message) blobs.apply(message.change);
    else turn = turn.then(() => workOn(message.wave, context, (id, outcome) => send({ id, outcome })));
  });
});

// Started ahead of a training run, this thread would be idle until the run is planned.
if (workerData.awaitedData) await import('../../shared/train/featurize.ts');
if (workerData.awaitedData?.endsWith('.parquet'))
  await import('../../shared/data/source/read-parquet-part.ts');

import { triggeredBy } from './load-app.ts';
import { listenToQueue } from './queue-listener.ts';
import type { Runtime, Service } from './runtime.ts';

export function startQueueTriggers(runtime: Runtime): Service[] {
  const { maxDequeueCount, messageEncoding } = runtime.settings.queues;
  return triggeredBy(runtime.app, 'queueTrigger').map((fn) => {
    const { queueName = '' } = fn.trigger;
    return listenToQueue(runtime, {
      queueName,
      poisonQueueName: queueName.endsWith('-poison') ? undefined : `${queueName}-poison`,
      maxDequeueCount,
      handle(message) {
        const string = messageEncoding === 'none' ? message.messageText : decodeBase64(message.messageText);
        const triggerMetadata = {
          QueueTrigger: { string },
          DequeueCount: { json: String(message.dequeueCount) },
          ExpirationTime: { json: JSON.stringify(message.expiresOn) },
          Id: { string: message.messageId },
          InsertionTime: { json: JSON.stringify(message.insertedOn) },
          NextVisibleTime: { json: JSON.stringify(message.nextVisibleOn) },
          PopReceipt: { string: message.popReceipt },
        };
        return runtime.invoke(fn, { string }, { triggerMetadata });
      },
    });
  });
}

/** Throws on text that isn't Base64, which Azure poisons too; `Buffer.from` would make something of it. */
const decodeBase64 = (base64: string) => Buffer.from(atob(base64), 'latin1').toString();

import { setTimeout as sleep } from 'node:timers/promises';
import type { DequeuedMessageItem } from '@azure/storage-queue';
import { type Poller, startPoller } from './poller.ts';
import type { Runtime } from './runtime.ts';
import { unlessStatus } from './storage.ts';

const MAX_RUNNING = 16;
const POLL_MS = 1000;
const STOP_GRACE_MS = 1000;
const POISON_RETRY_SECONDS = 600;

export interface QueueListener {
  queueName: string;
  /** A poison queue has none of its own. */
  poisonQueueName?: string;
  maxDequeueCount: number;
  handle(message: DequeuedMessageItem): Promise<unknown>;
}

export async function sendMessage({ storage }: Runtime, queueName: string, text: string): Promise<void> {
  const queue = storage.queues.getQueueClient(queueName);
  if (await unlessStatus([404], queue.sendMessage(text))) return;
  await queue.createIfNotExists();
  await queue.sendMessage(text);
}

/** Handles each message at least once. One that keeps failing moves to the poison queue. */
export function listenToQueue(runtime: Runtime, listener: QueueListener): Poller {
  const { storage, leaseSeconds, log } = runtime;
  const queue = storage.queues.getQueueClient(listener.queueName);
  /** The messages whose function is running, by id, each with its latest pop receipt. */
  const running = new Map<string, DequeuedMessageItem>();
  const unsettled = new Set<Promise<void>>();

  const hide = async (message: DequeuedMessageItem, seconds: number) => {
    const { popReceipt } = await queue.updateMessage(
      message.messageId,
      message.popReceipt,
      undefined,
      seconds,
    );
    if (popReceipt) message.popReceipt = popReceipt;
  };

  const succeeds = async (message: DequeuedMessageItem) => {
    let renewed = Promise.resolve();
    const renew = () => {
      renewed = renewed.then(() => hide(message, leaseSeconds)).catch(comesBackLater);
    };
    const renewal = setInterval(renew, (leaseSeconds * 1000) / 3);
    running.set(message.messageId, message);
    try {
      await listener.handle(message);
      return true;
    } catch {
      return false;
    } finally {
      clearInterval(renewal);
      await renewed;
      running.delete(message.messageId);
    }
  };

  const consume = async (message: DequeuedMessageItem) => {
    const { poisonQueueName, maxDequeueCount } = listener;
    // A count past the limit means that hosts died while they held it.
    if ((poisonQueueName && message.dequeueCount > maxDequeueCount) || !(await succeeds(message))) {
      if (!poisonQueueName) return hide(message, POISON_RETRY_SECONDS);
      if (message.dequeueCount < maxDequeueCount) return hide(message, 0);
      await sendMessage(runtime, poisonQueueName, message.messageText);
    }
    await queue.deleteMessage(message.messageId, message.popReceipt);
  };

  const accept = (message: DequeuedMessageItem) => {
    const held = running.get(message.messageId);
    if (held) {
      // Its lease ran out while the event loop was blocked.
      held.popReceipt = message.popReceipt;
      return;
    }
    const settled = consume(message)
      .catch(comesBackLater)
      .then(() => {
        unsettled.delete(settled);
        poller.wake();
      });
    unsettled.add(settled);
  };

  const poller = startPoller(`Reading the queue ${listener.queueName}`, log, async () => {
    const numberOfMessages = MAX_RUNNING - running.size;
    if (numberOfMessages === 0) return POLL_MS;
    const request = queue.receiveMessages({ numberOfMessages, visibilityTimeout: leaseSeconds });
    for (const message of (await unlessStatus([404], request))?.receivedMessageItems ?? []) accept(message);
    return POLL_MS;
  });

  return {
    wake: poller.wake,
    async stop() {
      await poller.stop();
      await Promise.race([Promise.all(unsettled), sleep(STOP_GRACE_MS, undefined, { ref: false })]);
    },
  };
}

/** A message that could not be renewed or deleted shows again when its lease ends. */
function comesBackLater(): void {}

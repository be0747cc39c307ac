import { setTimeout as sleep } from 'node:timers/promises';
import { parseSchedule, type Schedule } from './cron.ts';
import { type AppFunction, triggeredBy } from './load-app.ts';
import { startPoller } from './poller.ts';
import type { Runtime, Service } from './runtime.ts';
import { HOSTS_CONTAINER, unlessStatus } from './storage.ts';

/** Only the clock is polled, since a long timeout runs late after the machine has slept. */
const POLL_MS = 250;
const PAST_DUE_MS = 5000;
const STOP_GRACE_MS = 1000;

export function startTimerTriggers(runtime: Runtime): Service[] {
  const timers = triggeredBy(runtime.app, 'timerTrigger').map((fn) => ({
    fn,
    nextAfter: parseSchedule(fn.trigger.schedule ?? ''),
  }));
  return timers.map(({ fn, nextAfter }) => startTimer(runtime, fn, nextAfter));
}

/** One host takes each occurrence, by a conditional write. All that were missed make one that is past due. */
function startTimer({ storage, invoke, log }: Runtime, fn: AppFunction, nextAfter: Schedule) {
  const container = storage.blobs.getContainerClient(HOSTS_CONTAINER);
  const status = container.getBlockBlobClient(`timers/local/Host.Functions.${fn.name}/status`);
  let due = 0;

  async function takeTurn(now: number): Promise<void> {
    const stored = await unlessStatus([404], status.getProperties());
    const last = Number(stored?.metadata?.last ?? now);
    due = nextAfter(last);
    if (stored && due > now) return;
    if (!stored) await container.createIfNotExists();
    const conditions = stored ? { ifMatch: stored.etag } : { ifNoneMatch: '*' };
    const write = status.upload('', 0, { metadata: { last: String(now) }, conditions });
    if (!(await unlessStatus([409, 412], write)) || !stored) return;
    const timer = { Schedule: { AdjustForDST: true }, IsPastDue: now - due > PAST_DUE_MS };
    // As on Azure, a failure is logged and not retried.
    await invoke(fn, { json: JSON.stringify(timer) }).catch(() => {});
  }

  const poller = startPoller(`The timer of ${fn.name}`, log, async () => {
    if (Date.now() >= due) await takeTurn(Date.now());
    return POLL_MS;
  });
  return { stop: () => Promise.race([poller.stop(), sleep(STOP_GRACE_MS, undefined, { ref: false })]) };
}

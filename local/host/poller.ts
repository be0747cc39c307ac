import { type Log, messageOf } from './log.ts';

const PAUSE_AFTER_FAILURE_MS = 500;

export interface Poller {
  /** Cuts the current pause short, or skips the next one. */
  wake(): void;
  stop(): Promise<void>;
}

/** Runs `pass` over and over, never twice at once, pausing for the milliseconds it returns. Failures are retried. */
export function startPoller(activity: string, log: Log, pass: () => Promise<number>): Poller {
  let stopped = false;
  let failing = false;
  let wake = () => {};

  const attempt = async () => {
    try {
      const pause = await pass();
      failing = false;
      return pause;
    } catch (error) {
      const message = `${activity} failed and will be retried: ${messageOf(error)}`;
      if (!failing) log({ event: 'message', level: 'warning', message });
      failing = true;
      return PAUSE_AFTER_FAILURE_MS;
    }
  };

  const finished = (async () => {
    while (!stopped) {
      const woken = new Promise<void>((resolve) => {
        wake = resolve;
      });
      const timer = setTimeout(wake, await attempt());
      await woken;
      clearTimeout(timer);
    }
  })();

  return {
    wake: () => wake(),
    stop() {
      stopped = true;
      wake();
      return finished;
    },
  };
}

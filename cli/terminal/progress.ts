import { constants } from 'node:os';
import type { Progress } from '../../shared/engine/flow/context.ts';
import { describeProgress } from './describe.ts';
import { clearStatus, showStatus } from './output.ts';

export function showProgress(step: string, progress?: Progress): void {
  showStatus(describeProgress(step, progress));
}

/** Left to itself, a signal ends the process without the `exit` listeners that remove temporary files. */
export function exitOnSignals(): void {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.once(signal, () => {
      clearStatus();
      process.exit(128 + constants.signals[signal]);
    });
  }
}

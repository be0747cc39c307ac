import type { Invoke } from './invoke.ts';
import type { App } from './load-app.ts';
import type { Log } from './log.ts';
import type { Settings } from './settings.ts';
import type { HostStorage } from './storage.ts';

/** What every kind of trigger works with. */
export interface Runtime {
  app: App;
  settings: Settings;
  storage: HostStorage;
  invoke: Invoke;
  log: Log;
  /** How long a host that has gone silent keeps its activities and queue messages. */
  leaseSeconds: number;
}

export interface Service {
  stop(): Promise<void>;
}

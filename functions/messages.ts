// What the orchestrator, the activity and the client say to each other.
import host from '../host.json' with { type: 'json' };
import type { Activity } from '../shared/app/runs/crash-guard.ts';

export const ORCHESTRATOR = 'flow';
export const ACTIVITY = 'step';
/** Durable Functions compares the versions of orchestrations, but gives any activity to any code. */
export const VERSION = host.extensions.durableTask.defaultVersion;

/** Values travel as JSON text, since the extension and the library both rewrite what looks like a date. */
export interface Packed {
  json: string;
}
export interface Message extends Packed {
  run: string;
  /** How often the run had been resumed when its orchestration was started. */
  resumes: number;
  name: string;
}
export interface ActivityMessage extends Activity {
  version: string;
}

export const pack = (value: unknown): Packed => ({ json: JSON.stringify(value ?? null) });

import { redact } from '../../shared/errors.ts';

export type LogLevel = 'trace' | 'debug' | 'information' | 'warning' | 'error' | 'critical' | 'none';

export interface InvocationEntry {
  event: 'invocation';
  function: string;
  trigger: string;
  outcome: 'succeeded' | 'failed';
  milliseconds: number;
  error?: string;
  /** Orchestrators and activities. */
  instanceId?: string;
  /** Orchestrators: the number of events replayed. */
  historyLength?: number;
}

export interface MessageEntry {
  event: 'message';
  level: LogLevel;
  /** The function that wrote it; absent when the host or a library did. */
  function?: string;
  message: string;
}

export type LogEntry = InvocationEntry | MessageEntry;
export type Log = (entry: LogEntry) => void;

export const messageOf = (error: unknown) => redact(error instanceof Error ? error.message : String(error));

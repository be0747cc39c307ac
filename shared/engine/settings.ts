import { UserError } from '../errors.ts';
import { MIB } from '../limits.ts';
import { DEFAULT_SIZING, type Sizing } from './flow/context.ts';

/** App settings, or the environment of a command. */
export type Settings = Readonly<Record<string, string | undefined>>;

const DEFAULT_SETTLE_SECONDS = 20;
/** The size that the default memory is for. */
const USUAL_INSTANCE_MB = 2048;

export function sizingFrom(settings: Settings, defaults = DEFAULT_SIZING): Sizing {
  const read = (name: string, unit: number, fallback: number) =>
    Math.max(1, Math.round(numberSetting(settings, name, fallback / unit) * unit));
  const instanceMegabytes = instanceBytes(settings) / MIB;
  return {
    shardBytes: read('BLOBFIT_SHARD_MB', MIB, defaults.shardBytes),
    shardRows: read('BLOBFIT_SHARD_ROWS', 1, defaults.shardRows),
    memoryBytes: read(
      'BLOBFIT_MEMORY_MB',
      MIB,
      (defaults.memoryBytes * instanceMegabytes) / USUAL_INSTANCE_MB,
    ),
    stepMilliseconds: read('BLOBFIT_STEP_SECONDS', 1000, defaults.stepMilliseconds),
    threads: read('BLOBFIT_THREADS', 1, defaults.threads),
  };
}

/** The memory of one instance, which the app shares with the host. */
export function instanceBytes(settings: Settings): number {
  return Math.max(1, Math.round(numberSetting(settings, 'BLOBFIT_INSTANCE_MB', USUAL_INSTANCE_MB))) * MIB;
}

/** How long a pipeline's files must stay unchanged before a run takes them. */
export function settleMilliseconds(settings: Settings): number {
  return numberSetting(settings, 'BLOBFIT_SETTLE_SECONDS', DEFAULT_SETTLE_SECONDS) * 1000;
}

function numberSetting(settings: Settings, name: string, fallback: number): number {
  const text = settings[name]?.trim();
  if (!text) return fallback;
  if (Number.isFinite(Number(text)) && Number(text) >= 0) return Number(text);
  throw new UserError('bad-setting', `The setting ${name} must be a number, such as ${fallback}.`);
}

import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';

const MEMORY_POLL_MILLISECONDS = 50;

export const BLOBFIT = resolve('dist/blobfit.js');
export const PYTHON = resolve('.venv/bin/python');
export const REPEATS = Number(process.env.BENCH_REPEATS ?? 3);

export interface Measured<Output> {
  seconds: number;
  megabytes: number;
  /** The JSON on the last line of stdout. */
  output: Output;
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The most that the process or one of its descendants has had resident. Linux only; elsewhere 0. */
export function peakMegabytes(pid: number | string | undefined): number {
  try {
    const own = Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1] ?? 0) / 1024;
    const [mainThread] = readdirSync(`/proc/${pid}/task`);
    const children = readFileSync(`/proc/${pid}/task/${mainThread}/children`, 'utf8').match(/\d+/g) ?? [];
    return Math.max(own, ...children.map(peakMegabytes));
  } catch {
    return 0;
  }
}

/** Times a whole process, from its start to its exit. */
export async function measure<Output>(
  command: string,
  args: string[],
  env: Record<string, string | undefined> = {},
): Promise<Measured<Output>> {
  const startedAt = performance.now();
  const child = spawn(command, args, { env: { ...process.env, ...env } });
  const text = collect(child);
  let megabytes = 0;
  const poll = setInterval(() => {
    megabytes = Math.max(megabytes, peakMegabytes(child.pid));
  }, MEMORY_POLL_MILLISECONDS);
  const closed = once(child, 'close');
  const [code] = await once(child, 'exit');
  const seconds = (performance.now() - startedAt) / 1000;
  clearInterval(poll);
  await closed;
  if (code !== 0) throw new Error(`${command} ${args.join(' ')} failed:\n${text.stderr}`);
  return { seconds, megabytes, output: JSON.parse(text.stdout.trim().split('\n').at(-1) ?? '') };
}

export function collect(child: ChildProcess): { stdout: string; stderr: string } {
  const text = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream]?.on('data', (chunk) => {
      text[stream] += chunk;
    });
  }
  return text;
}

export function python<Output>(script: string, args: string[]): Promise<Measured<Output>> {
  // Either of these would hold NumPy to older kernels than the processor has.
  const env = { OPENBLAS_CORETYPE: undefined, OPENBLAS_L2_SIZE: undefined, TZ: 'UTC' };
  return measure(PYTHON, [`bench/peers/${script}`, ...args], env);
}

/** Runs the sides in turn, so that a slow minute of the machine falls on all of them. */
export async function inTurns<Side extends string, Result>(
  sides: Record<Side, () => Promise<Result>>,
  repeats = REPEATS,
): Promise<Record<Side, Result[]>> {
  const names = Object.keys(sides) as Side[];
  const results = Object.fromEntries(names.map((name) => [name, [] as Result[]])) as Record<Side, Result[]>;
  for (let turn = 0; turn < repeats; turn++)
    for (const name of names) results[name].push(await sides[name]());
  return results;
}

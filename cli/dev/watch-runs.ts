import type { LogEntry } from '../../local/host/log.ts';
import { parseRunId } from '../../shared/app/run-id.ts';
import { isOver, type RunRecord } from '../../shared/app/runs/run-record.ts';
import { RunStore } from '../../shared/app/runs/run-store.ts';
import type { Storage } from '../../shared/engine/storage/storage.ts';
import { describeProgress } from '../terminal/describe.ts';
import { describeScoring } from '../terminal/describe-scoring.ts';
import { clearStatus, note, noteWarnings, print, showStatus } from '../terminal/output.ts';
import { printUsage } from './usage.ts';

const POLL_MILLISECONDS = 400;

/** Shows each run that this host takes part in: its progress, and then how it ended. */
export function watchRuns(storage: Storage) {
  const runs = new RunStore(storage);
  const watched = new Set<string>();
  const ended = new Set<string>();
  let api = '';
  let isPolling = false;

  async function poll(): Promise<void> {
    const states: string[] = [];
    for (const id of watched) {
      const run = await runs.get(id);
      if (run && !isOver(run)) {
        states.push(`${run.pipeline}: ${describeProgress(run.step ?? run.status, run.progress)}`);
        continue;
      }
      watched.delete(id);
      ended.add(id);
      if (run) await printEnding(run);
    }
    if (states.length > 0) showStatus(states.join(' · '));
    else clearStatus();
  }

  async function printEnding(run: RunRecord): Promise<void> {
    if (run.status !== 'succeeded')
      return note(`${run.id} ${run.status}${run.error ? `: ${run.error.message}` : ''}`);
    if (run.scoring) {
      print(`\n${run.trigger} was scored by version ${run.version} into ${run.scoring.output}`);
      print(describeScoring(run.scoring));
      return noteWarnings(run.scoring.warnings);
    }
    if (run.kind !== 'train' || !run.summary) return print(`${run.id} succeeded`);
    await printUsage(storage, api, run.pipeline, run);
  }

  const timer = setInterval(async () => {
    if (isPolling) return;
    isPolling = true;
    // What storage fails to tell now, it tells at the next poll.
    await poll().catch(() => {});
    isPolling = false;
  }, POLL_MILLISECONDS);
  timer.unref();

  return {
    observe(entry: LogEntry): void {
      const id = entry.event === 'invocation' ? entry.instanceId : undefined;
      if (id && parseRunId(id) && !ended.has(id)) watched.add(id);
    },
    linkTo(url: string): void {
      api = url;
    },
    stop: () => clearInterval(timer),
  };
}

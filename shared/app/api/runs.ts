import { mapConcurrently } from '../../concurrently.ts';
import { quote, UserError } from '../../errors.ts';
import { checkName } from '../../names.ts';
import type { Launch } from '../runs/request-run.ts';
import { isOver, type RunRecord } from '../runs/run-record.ts';
import { RunStore } from '../runs/run-store.ts';
import { type Handler, json } from './http.ts';
import { check, runsQuery } from './schemas.ts';

/** Whoever queues a run starts it next. A reader that raced it would have the first steps run twice. */
const STARTING_MILLISECONDS = 5000;

export const listRuns: Handler = async ({ query }, { storage, launch }) => {
  const { pipeline } = check(runsQuery, Object.fromEntries(query), 'The query');
  const runs = await new RunStore(storage).recent(pipeline && checkName(pipeline));
  return json({ runs: await mapConcurrently(runs, (run) => reconciled(run, launch)) });
};

export const getRun: Handler = async ({ params }, { storage, launch }) =>
  json(await reconciled(await findRun(new RunStore(storage), params.id), launch));

export const cancelRun: Handler = async ({ params }, { storage }) => {
  const runs = new RunStore(storage);
  const run = await runs.cancel((await findRun(runs, params.id)).id);
  if (run.status === 'cancelled') return json(run);
  const state = run.status === 'running' ? 'is already publishing' : `has already ${run.status}`;
  throw new UserError('conflict', `The run ${run.id} ${state}, so it cannot be cancelled.`);
};

/** A record is worth showing even while Durable Functions is out of reach. The timer logs that fault. */
async function reconciled(run: RunRecord, launch: Launch): Promise<RunRecord> {
  const isStarting =
    run.status === 'queued' && Date.now() - Date.parse(run.createdAt) < STARTING_MILLISECONDS;
  return isOver(run) || isStarting ? run : launch(run).catch(() => run);
}

async function findRun(runs: RunStore, id: string): Promise<RunRecord> {
  const run = await runs.get(id);
  if (!run) throw new UserError('not-found', `There is no run ${quote(id)}. GET runs lists them.`);
  return run;
}

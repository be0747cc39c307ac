// All that the app asks of the Durable client.
import type { InvocationContext } from '@azure/functions';
import * as df from 'durable-functions';
import { type OrchestrationState, type Orchestrations, reconcile } from '../shared/app/runs/reconcile.ts';
import { TRAINING_RUN_FLOW } from '../shared/app/runs/request-run.ts';
import { SCORING_RUN_FLOW } from '../shared/app/runs/request-scoring.ts';
import type { RunRecord } from '../shared/app/runs/run-record.ts';
import { instance, log } from './instance.ts';
import { type Message, ORCHESTRATOR, pack } from './messages.ts';

const { Completed, Failed, Canceled, Terminated } = df.OrchestrationRuntimeStatus;
const HISTORY_MILLISECONDS = 7 * 24 * 3_600_000;

export async function launch(context: InvocationContext, run: RunRecord): Promise<RunRecord> {
  const record = await reconcile(run, instance().storage, orchestrationsOf(df.getClient(context)));
  if (record.resumes !== run.resumes) log(context, 'resume', { run: run.id, resumes: record.resumes });
  return record;
}

/** Gives the number of orchestrations purged. */
export async function purgeHistory(context: InvocationContext): Promise<number> {
  const { instancesDeleted } = await df.getClient(context).purgeInstanceHistoryBy({
    createdTimeFrom: new Date('2000-01-01'),
    createdTimeTo: new Date(Date.now() - HISTORY_MILLISECONDS),
    runtimeStatus: [Completed, Failed, Terminated],
  });
  return instancesDeleted;
}

function orchestrationsOf(client: df.DurableClient): Orchestrations {
  async function stateOf(run: string): Promise<OrchestrationState> {
    try {
      const { runtimeStatus } = await client.getStatus(run);
      if (runtimeStatus === Terminated) return 'terminated';
      return [Completed, Failed, Canceled].includes(runtimeStatus) ? 'ended' : 'alive';
    } catch (error) {
      // Only the text tells an unknown id from a fault, which must not pass for a lost orchestration.
      if (error instanceof Error && error.message.includes('replied with HTTP 404')) return 'unknown';
      throw error;
    }
  }

  /** A start that slips through twice does no harm: steps are idempotent, and a run that is over stays over. */
  async function start({ id, kind, resumes = 0 }: RunRecord): Promise<void> {
    const name = kind === 'score' ? SCORING_RUN_FLOW : TRAINING_RUN_FLOW;
    const input: Message = { run: id, resumes, name, ...pack(null) };
    try {
      await client.startNew(ORCHESTRATOR, { instanceId: id, input });
    } catch (error) {
      if ((await stateOf(id)) !== 'alive') throw error;
    }
  }

  return { stateOf, start };
}

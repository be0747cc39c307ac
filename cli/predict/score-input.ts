import type { OutputChoice } from '../../shared/batch/job.ts';
import type { ScoringSummary } from '../../shared/batch/summary.ts';
import { UserError } from '../../shared/errors.ts';
import type { Model } from '../../shared/model/model.ts';
import type { Destination } from './destination.ts';
import type { Input } from './input.ts';

/** Node holds no longer text than about this. */
const LONGEST_BODY = 500_000_000;

/**
 * JSON that the endpoint could take is scored as the endpoint would. Other JSON, such as rows that leave out their
 * nulls, is a data file like any other. Neither way writes anything before it has scored every row.
 */
export async function scoreInput(
  ...order: [model: Model, input: Input, choice: OutputChoice, destination: Destination]
): Promise<Pick<ScoringSummary, 'rows' | 'metrics' | 'warnings'>> {
  const [, input, choice] = order;
  const asFile = async () => (await import('./score-table.ts')).scoreTable(...order);
  if (!input.isJson || input.file.size > LONGEST_BODY || choice.format === 'json-lines') return asFile();

  const scored = await (await import('./score-json.ts')).scoreJson(...order);
  if (!('refusal' in scored)) return scored;
  return asFile().catch((error) => {
    throw error instanceof UserError && addsNothing(error, scored.refusal) ? scored.refusal : error;
  });
}

/** It is no file of rows, or has the same fault either way. */
function addsNothing({ code, location }: UserError, refusal: UserError): boolean {
  if (code === 'unsupported-format' || code === 'no-rows') return true;
  const { column, line = location.line } = refusal.location;
  return (
    column === location.column && line === location.line && (column !== undefined || code === refusal.code)
  );
}

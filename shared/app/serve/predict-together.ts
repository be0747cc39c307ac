// Most of the cost of scoring a row is that of its table, so rows that arrive together share one.
import type { Predictor, PredictResponse, Row } from '../../model/predictor.ts';

interface Batch {
  rows: Row[];
  /** Undefined if each row must be scored alone. */
  response: Promise<PredictResponse | undefined>;
}

const gathering = new WeakMap<Predictor, Batch>();

/** Answers as `predictor.predict([row])` does. It waits only for the end of this turn of the event loop. */
export async function predictTogether(predictor: Predictor, row: Row): Promise<PredictResponse> {
  const batch = gathering.get(predictor) ?? beginBatch(predictor);
  const position = batch.rows.push(row) - 1;
  const response = await batch.response;
  return response ? { ...response, predictions: [response.predictions[position]] } : predictor.predict([row]);
}

function beginBatch(predictor: Predictor): Batch {
  const rows: Row[] = [];
  const response = new Promise<PredictResponse | undefined>((resolve) =>
    setImmediate(() => {
      gathering.delete(predictor);
      resolve(rows.length > 1 ? predictUnlessRemarkable(predictor, rows) : undefined);
    }),
  );
  const batch = { rows, response };
  gathering.set(predictor, batch);
  return batch;
}

/** An error or a warning quotes a row, and must reach only the caller who sent it. */
function predictUnlessRemarkable(predictor: Predictor, rows: Row[]): PredictResponse | undefined {
  try {
    const response = predictor.predict(rows);
    return response.warnings.length === 0 ? response : undefined;
  } catch {
    return undefined;
  }
}

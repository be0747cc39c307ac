import { trainLocally } from '../../../local/runner/train-locally.ts';

// Threads start from the built entry point, and this runs the source.
process.env.BLOBFIT_THREADS = '1';

/** Trains the pipeline, given as text or as keys, on `{ data, test }`. */
export async function train(pipeline, files) {
  const text = typeof pipeline === 'string' ? pipeline : JSON.stringify(pipeline);
  const { model } = await trainLocally({ path: 'model.yaml', text }, files, () => {});
  return model;
}

import { app } from '@azure/functions';
import { durableClient } from './durable.ts';

/** Each tick wakes an instance, and is billed for it. */
const EVERY_FIVE_MINUTES = '0 */5 * * * *';

app.timer('sweep', {
  schedule: process.env.BLOBFIT_SWEEP_SCHEDULE?.trim() || EVERY_FIVE_MINUTES,
  extraInputs: [durableClient()],
  handler: async (_timer, context) => (await import('./sweep.ts')).tick(context),
});

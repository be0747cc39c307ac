/** Probabilities are kept this far from 0 and 1 in the log loss, as in Spark. */
const LOG_LOSS_EPSILON = 1e-15;

export function logLossOf(probability: number): number {
  if (probability < LOG_LOSS_EPSILON) return -Math.log(LOG_LOSS_EPSILON);
  return probability > 1 - LOG_LOSS_EPSILON ? LOG_LOSS_EPSILON : -Math.log(probability);
}

/**
 * Spark's area with `numBins=0`: straight lines join the points of the distinct scores, from recall 0 at the first
 * point's precision. Average precision takes steps instead. NaN without weight on either side.
 */
export function areaUnderPr(
  scores: Float64Array,
  weightOf: (row: number) => number,
  isPositive: (row: number) => boolean,
): number {
  const order = Uint32Array.from(scores.keys()).sort((a, b) => scores[b] - scores[a]);
  let [found, falseAlarms, area] = [0, 0, 0];
  let last: { found: number; precision: number } | undefined;
  for (const [rank, row] of order.entries()) {
    if (isPositive(row)) found += weightOf(row);
    else falseAlarms += weightOf(row);
    if (scores[order[rank + 1]] === scores[row]) continue;
    const precision = found / (found + falseAlarms);
    area += ((found - (last?.found ?? 0)) * (precision + (last?.precision ?? precision))) / 2;
    last = { found, precision };
  }
  return falseAlarms > 0 ? area / found : Number.NaN;
}

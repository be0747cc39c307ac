/**
 * The value with the least quantile loss, in linear time: the first at which the weights, in the values' order, reach
 * the share `alpha`. Where they reach it exactly, halfway to the next. Some weight is above 0.
 */
export function weightedQuantile(given: Float64Array, givenWeights: Float64Array, alpha: number): number {
  const values = new Float64Array(given.length);
  const weights = new Float64Array(given.length);
  let length = 0;
  let total = 0;
  for (let i = 0; i < given.length; i++) {
    if (!(givenWeights[i] > 0)) continue;
    values[length] = given[i];
    weights[length++] = givenWeights[i];
    total += givenWeights[i];
  }

  const slack = total * 1e-12;
  let wanted = alpha * total;
  let next = Number.POSITIVE_INFINITY;
  for (let round = 1; ; round++) {
    const pivot = values[Math.floor(((round * Math.SQRT2) % 1) * length)];
    let below = 0;
    let equal = 0;
    let above = next;
    for (let i = 0; i < length; i++) {
      below += weights[i] * +(values[i] < pivot);
      equal += weights[i] * +(values[i] === pivot);
    }
    const goesDown = below > 0 && wanted <= below + slack;
    if (!goesDown && wanted <= below + equal + slack) {
      if (wanted < below + equal - slack) return pivot;
      for (let i = 0; i < length; i++) if (values[i] > pivot && values[i] < above) above = values[i];
      return above === Number.POSITIVE_INFINITY ? pivot : pivot / 2 + above / 2;
    }
    const side = goesDown ? -1 : 1;
    let kept = 0;
    for (let i = 0; i < length; i++) {
      const value = values[i];
      values[kept] = value;
      weights[kept] = weights[i];
      kept += +(side * value > side * pivot);
    }
    if (kept === 0) return pivot;
    length = kept;
    if (goesDown) next = pivot;
    else wanted -= below + equal;
  }
}

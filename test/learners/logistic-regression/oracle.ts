// Spark's objective written out plainly, to judge a stored classifier without the solver's code.
export function judge({ rows, classes }, { state: classifier }, params) {
  const { regParam = 0, elasticNetParam = 0, standardization = true, fitIntercept = true } = params;
  const weights = rows.map((row) => row.weight ?? 1);
  const total = sum(weights);
  const cells = rows.map((row) => new Map(row.indices.map((index, i) => [index, row.values[i]])));
  const coefficients = classifier.coefficients.map(
    (line) => new Map(classifier.features.map((feature, i) => [feature, line[i]])),
  );
  const first = classes - coefficients.length;

  let objective = 0;
  const residuals = rows.map(({ indices, values, label }, row) => {
    const margins = coefficients.map(
      (line, k) =>
        classifier.intercepts[k] + sum(indices.map((index, i) => values[i] * (line.get(index) ?? 0))),
    );
    if (first === 1) margins.unshift(0);
    const top = Math.max(...margins);
    const logSum = top + Math.log(sum(margins.map((margin) => Math.exp(margin - top))));
    objective += (weights[row] / total) * (logSum - margins[label]);
    return margins
      .map((margin, k) => (weights[row] / total) * (Math.exp(margin - logSum) - +(k === label)))
      .slice(first);
  });

  // At the optimum 0 is a subgradient. `violation` is the largest distance from that, in standard units.
  let violation = fitIntercept
    ? Math.max(...coefficients.map((_, k) => Math.abs(sum(residuals.map((r) => r[k])))))
    : 0;
  for (const feature of new Set(rows.flatMap((row) => row.indices))) {
    const column = cells.map((row) => row.get(feature) ?? 0);
    if (new Set(column.filter((_, row) => weights[row] > 0)).size === 1) continue;
    const mean = sum(column.map((x, row) => x * weights[row])) / total;
    const freedom = total - sum(weights.map((weight) => weight ** 2)) / total;
    const deviation = Math.sqrt(sum(column.map((x, row) => weights[row] * (x - mean) ** 2)) / freedom);
    const unit = standardization ? deviation : 1;
    const [l1, l2] = [regParam * elasticNetParam * unit, regParam * (1 - elasticNetParam) * unit ** 2];
    for (const [k, line] of coefficients.entries()) {
      const value = line.get(feature) ?? 0;
      objective += l1 * Math.abs(value) + (l2 * value ** 2) / 2;
      const slope =
        sum(column.map((x, row) => (fitIntercept ? x - mean : x) * residuals[row][k])) + l2 * value;
      const excess = value === 0 ? Math.abs(slope) - l1 : Math.abs(slope + Math.sign(value) * l1);
      violation = Math.max(violation, excess / deviation);
    }
  }
  return { objective, violation };
}

const sum = (values) => values.reduce((total, value) => total + value, 0);

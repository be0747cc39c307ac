// A pipeline in the SQL that sparklyr's ft_dplyr_transformer writes, on a synthetic file.
import { seededRandom } from '../support/synthetic.ts';

const random = seededRandom(3);
const rows = Array.from({ length: 40 }, (_, row) => [
  row % 7 === 0 ? '' : Math.floor(200 * random()) - 20,
  1 + Math.floor(3 * random()),
  ['AA', 'UA', 'NA'][Math.floor(3 * random())],
  Math.round(1000 * random()) / 10,
  row % 2,
]);

const STATEMENT = `SELECT "q01".*,
  CASE WHEN ("hours" > 2.0) THEN 'late' WHEN NOT ("hours" > 2.0) THEN 'early' END AS "kind",
  IF(ISNULL("carrier" IN ('NA', 'UA')), NULL, IF("carrier" IN ('NA', 'UA'), 1.0, 0.0)) AS "listed",
  ("hours" / 7.0) * POWER("Air.Time", 0.5) AS "mixed"
FROM (
  SELECT "target", "carrier", "Air.Time", CONCAT_WS('_', 'm', "month") AS "month", COALESCE("delay", 0.0) / 60.0 AS "hours"
  FROM (
    SELECT "__THIS__".*, CAST("y" AS DOUBLE) AS "target"
    FROM "__THIS__"
    WHERE (NOT((("month") IS NULL)))
  ) "bjbujfpqzq"
) AS "q01"
WHERE ("Air.Time" BETWEEN 0.0 AND 100.0)`.replaceAll('"', '`');

export const SPARKLYR_CASE = {
  csv: `delay,month,carrier,Air.Time,y\n${rows.join('\n')}\n`,
  options: { inferSchema: true },
  stages: [
    ['SQLTransformer', { statement: STATEMENT }],
    ['StringIndexer', { inputCols: ['month', 'kind'], outputCols: ['m', 'k'] }],
    ['VectorAssembler', { inputCols: ['m', 'k', 'listed', 'mixed', 'hours'], outputCol: 'features' }],
  ],
  unknowable: [],
};

import { countBelow } from '../data/profile/distribution.ts';
import type { Table } from '../data/table/table.ts';
import type { Training } from '../ml/training.ts';
import { featuresOf } from '../model/feature-vector.ts';
import type { NamedFeature } from '../report/report-data.ts';
import { compileStages } from '../stages/compile.ts';
import { describeFeatures } from '../stages/features.ts';
import type { Design } from './fit-stages.ts';

const STRONGEST = 60;
const ROWS_PER_BUCKET = 6;

interface Strong {
  slot: number;
  margin: number;
  importance: number;
}

/** Hashed buckets are named by the words of `sample` that fall in them. */
export function strongestFeatures(design: Design, training: Training, sample: Table): NamedFeature[] {
  const { stages, fields, pipeline } = design;
  const { family, features, coefficients } = training.classifier;
  const strongest = strongestCoefficients(coefficients, training.featureScales);
  const indices = strongest.map(({ slot }) => features[slot]);
  const isHashed = stages.some(({ type }) => type === 'HashingTF');
  const names = describeFeatures(stages, fields, pipeline.classifier.featuresCol).names(
    indices,
    isHashed ? rowsHolding(indices, sample, design) : sample,
  );
  return strongest.map(({ slot, margin, importance }, i) => ({
    ...names[i],
    class: family === 'multinomial' ? margin : undefined,
    coefficient: coefficients[margin][slot],
    importance,
  }));
}

function strongestCoefficients(coefficients: number[][], scales: number[]): Strong[] {
  const strongest: Strong[] = [];
  let least = 0;
  for (const [margin, row] of coefficients.entries()) {
    for (let slot = 0; slot < row.length; slot++) {
      const importance = Math.abs(row[slot]) * scales[slot];
      if (!(importance > least)) continue;
      const place = strongest.findLastIndex((other) => other.importance >= importance) + 1;
      strongest.splice(place, 0, { slot, margin, importance });
      if (strongest.length > STRONGEST) strongest.pop();
      if (strongest.length === STRONGEST) least = strongest[STRONGEST - 1].importance;
    }
  }
  return strongest;
}

/** A few rows for each feature. Hashing the sample is many times quicker than spelling out all its words. */
function rowsHolding(wanted: number[], sample: Table, { stages, fields, pipeline }: Design): Table {
  const { featuresCol } = pipeline.classifier;
  const { table, kept } = compileStages(stages, fields, { keep: [featuresCol] }).apply(sample);
  const { offsets, indices } = featuresOf(table, featuresCol);
  const rowEnds = offsets.subarray(1);
  const rows = new Set<number>();
  for (const feature of wanted) {
    let at = indices.indexOf(feature);
    for (let found = 0; at >= 0 && found < ROWS_PER_BUCKET; found++, at = indices.indexOf(feature, at + 1)) {
      const row = countBelow(rowEnds, at + 1);
      rows.add(kept ? kept[row] : row);
    }
  }
  return sample.take(Uint32Array.from(rows).sort());
}

import { countBelow } from '../data/profile/distribution.ts';
import type { Table } from '../data/table/table.ts';
import type { Importance, NamedFeature } from '../learners/learner.ts';
import { featuresOf } from '../model/feature-vector.ts';
import { compileStages } from '../stages/compile.ts';
import { describeFeatures, namesItsColumn } from '../stages/features.ts';
import type { Design } from './fit-stages.ts';

const ROWS_PER_BUCKET = 6;

/** Hashed buckets are named by the words of `sample` that fall in them. */
export function nameFeatures(design: Design, strongest: Importance[], sample: Table): NamedFeature[] {
  const { stages, fields, pipeline } = design;
  const indices = strongest.map(({ feature }) => feature);
  const isHashed = stages.some(({ type }) => type === 'HashingTF');
  const names = describeFeatures(stages, fields, pipeline.learner.params.featuresCol).names(
    indices,
    isHashed ? rowsHolding(indices, sample, design) : sample,
  );
  return strongest.map((strong, i) => ({ ...strong, ...names[i] }));
}

/** A few rows for each feature. Hashing the sample is many times quicker than spelling out all its words. */
function rowsHolding(wanted: number[], sample: Table, { stages, fields, pipeline }: Design): Table {
  const { featuresCol } = pipeline.learner.params;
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

/** Such as `age`, `kind = a` or `note: late`. */
export function featureTitles({ stages, fields, pipeline }: Design, features: number[]): string[] {
  const names = describeFeatures(stages, fields, pipeline.learner.params.featuresCol).names(features);
  return names.map((name) =>
    namesItsColumn(name) ? name.label || name.column : `${name.column}: ${name.label}`,
  );
}

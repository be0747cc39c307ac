import type { VectorColumn } from '../../data/table/column.ts';
import { type JsonNumber, toJsonNumber } from '../../data/table/stored-vector.ts';
import { LIMITS } from '../../limits.ts';
import { type ColumnInfo, type Layout, type Levels, layoutOf, vectorFrom } from '../column-info.ts';
import { defineStage, type Learner, type Operation } from '../definition.ts';
import { linkPairs } from '../params.ts';
import type { HandleInvalid } from '../stage-pass.ts';
import { allocateVector, trimVector } from './assemble.ts';

interface State {
  numFeatures: number;
  /** The categorical features, ascending. A value's index is its place in `values`. */
  categoryMaps: { feature: number; values: JsonNumber[] }[];
}

interface Summary {
  rows: number;
  /** For each feature that isn't always zero: in how many rows, and its other values up to one too many. */
  features: Map<number, { rows: number; values: number[] }>;
}

export const vectorIndexer = defineStage({
  params: ({ z, handleInvalid, oneColumn }) =>
    z.strictObject({
      ...oneColumn,
      maxCategories: z.int().min(2).max(LIMITS.categories).default(20),
      handleInvalid,
    }),
  links: (params, state?: State) => linkPairs(params, (input) => compile(input, state, params.handleInvalid)),
  estimator: ({ maxCategories }, [input]): Learner<State, Summary> => ({
    summarize([{ indices, values }]: VectorColumn[], { rows }) {
      const seen = new DistinctValues(maxCategories);
      for (let at = 0; at < indices.length; at++) if (values[at] !== 0) seen.add(indices[at], values[at], 1);
      return seen.summary(rows);
    },
    merge(parts) {
      const seen = new DistinctValues(maxCategories);
      for (const [feature, { rows, values }] of parts.flatMap((part) => [...part.features])) {
        for (const [at, value] of values.entries()) seen.add(feature, value, at === 0 ? rows : 0);
      }
      return seen.summary(parts.reduce((rows, part) => rows + part.rows, 0));
    },
    finish({ rows, features }) {
      const numFeatures = layoutOf(input).size;
      const categoryMaps: State['categoryMaps'] = [];
      for (let feature = 0; feature < numFeatures; feature++) {
        const seen = features.get(feature) ?? { rows: 0, values: [] };
        // Zero keeps the index zero, so that sparse vectors stay sparse.
        const values = [...(seen.rows < rows ? [0] : []), ...Float64Array.from(seen.values).sort()];
        if (values.length <= maxCategories) categoryMaps.push({ feature, values: values.map(toJsonNumber) });
      }
      return { state: { numFeatures, categoryMaps } };
    },
  }),
});

class DistinctValues {
  private readonly features = new Map<number, { rows: number; values: Set<number> }>();

  constructor(private readonly most: number) {}

  add(feature: number, value: number, rows: number): void {
    let seen = this.features.get(feature);
    if (!seen) {
      seen = { rows: 0, values: new Set() };
      this.features.set(feature, seen);
    }
    seen.rows += rows;
    if (seen.values.size <= this.most) seen.values.add(value);
  }

  summary(rows: number): Summary {
    const features: Summary['features'] = new Map();
    for (const [feature, seen] of this.features)
      features.set(feature, { rows: seen.rows, values: [...seen.values] });
    return { rows, features };
  }
}

function compile(input: ColumnInfo, state: State | undefined, handleInvalid: HandleInvalid): Operation {
  const layout = layoutOf(input, state?.numFeatures);
  const maps = new Map<number, Map<number, number>>();
  for (const { feature, values } of state?.categoryMaps ?? []) {
    maps.set(feature, new Map(values.map((value, level) => [Number(value), level])));
  }
  // Where zero is not level zero, a value that isn't stored has to be looked up too.
  const alwaysLookedUp = [...maps].filter(([, map]) => map.get(0) !== 0).map(([feature]) => feature);
  const keeps = handleInvalid === 'keep';

  return {
    output: vectorFrom(input, {
      ...layout,
      levels: (index) => levelsOf(layout, index, maps.get(index), keeps),
      isBinary: (index) =>
        maps.has(index) ? maps.get(index)?.size === 2 && !keeps : (layout.isBinary?.(index) ?? false),
    }),
    apply([from]: VectorColumn[], run) {
      const vector = allocateVector(
        from.size,
        run.rows,
        from.values.length + run.rows * alwaysLookedUp.length,
      );
      const unseen = new Map<number, { rows: number[]; example: number }>();
      const stored = new Set<number>();
      let next = 0;

      function write(row: number, feature: number, value: number): void {
        const map = maps.get(feature);
        const level = map ? (map.get(value) ?? (keeps ? map.size : undefined)) : value;
        if (level === undefined) {
          if (!unseen.get(feature)?.rows.push(row)) unseen.set(feature, { rows: [row], example: value });
        } else if (level !== 0) {
          vector.indices[next] = feature;
          vector.values[next++] = level;
        }
      }

      for (let row = 0; row < run.rows; row++) {
        for (let at = from.offsets[row]; at < from.offsets[row + 1]; at++) {
          write(row, from.indices[at], from.values[at]);
          if (alwaysLookedUp.length > 0) stored.add(from.indices[at]);
        }
        for (const feature of alwaysLookedUp) if (!stored.delete(feature)) write(row, feature, 0);
        vector.offsets[row + 1] = next;
      }
      for (const [feature, { rows, example }] of unseen) {
        const { column, label } = layout.name(feature, () => undefined);
        run.meetUnseen(rows, { source: column, title: label }, String(example), handleInvalid);
        run.takeUnseenForFirst({ title: label, levels: levelsOf(layout, feature, maps.get(feature), true) });
      }
      return trimVector(vector);
    },
  };
}

function levelsOf(layout: Layout, index: number, map: Map<number, number> | undefined, keeps: boolean) {
  if (!map) return layout.levels?.(index);
  // Spark marks a feature with two categories as binary, and interactions take it as a number.
  if (map.size === 2 && !keeps) return undefined;
  const values = [...map.keys()];
  const label = (level: number) =>
    `${layout.name(index, () => undefined).label} = ${values[level] ?? '(other)'}`;
  return { count: map.size + Number(keeps), label } satisfies Levels;
}

// Trees that Spark has no model for go there as a stack: a GBTRegressionModel for each margin, a VectorAssembler of what
// they predict, and a linear model, which adds the intercepts and turns the margins into a prediction. Where the
// assembler puts the features first, that model adds a linear part too.
import { isDeepStrictEqual } from 'node:util';
import type { SavedStage } from '../../../data/formats/spark-ml/saved-stage.ts';
import type { Arities, Ensemble, Tree } from '../../../ml/trees/ensemble.ts';
import type { LearnerInterop } from '../../learner.ts';
import { treesFromSpark } from './from-spark.ts';
import { IDLE_TREE } from './idle-tree.ts';
import type { LinearMap } from './linear-map.ts';
import { withMissingRight } from './missing-right.ts';
import { GBT_REGRESSION, nameOf } from './spark-trees.ts';
import { ensembleToOnnx } from './to-onnx.ts';
import { treesToSpark } from './to-spark.ts';

/** The linear learner that ends a stack. `Own` are the keys of the stack's state that say how it predicts. */
export interface LastStage<Own, Linear> {
  sparkModel: string;
  interop: LearnerInterop<Linear>;
  joined(map: LinearMap, own: Own): Linear;
  /** Undoes `joined`. Gives nothing for a state that it can't have made. */
  parted(linear: Linear): { map: LinearMap; own: Own } | undefined;
}

type Stacked = Ensemble & Partial<LinearMap>;

export function stackInterop<Own, Linear>(
  last: LastStage<Own, Linear>,
  options: { hasLinearPart: true },
): LearnerInterop<Ensemble & LinearMap & Own>;
export function stackInterop<Own, Linear>(
  last: LastStage<Own, Linear>,
  options: { hasLinearPart: false },
): LearnerInterop<Ensemble & Own>;
export function stackInterop<Own, Linear>(
  last: LastStage<Own, Linear>,
  { hasLinearPart }: { hasLinearPart: boolean },
): LearnerInterop<Stacked & Own> {
  /** It reads the features, if there is a linear part, and then the margins. */
  function lastState(state: Stacked & Own): Linear {
    const { numFeatures, features = [], coefficients = [], intercepts } = state;
    const first = hasLinearPart ? numFeatures : 0;
    const margins = [...intercepts.keys()];
    const map = {
      numFeatures: first + margins.length,
      features: [...features, ...margins.map((margin) => first + margin)],
      coefficients: margins.map((k) => [
        ...(coefficients[k] ?? []),
        ...margins.map((margin) => +(margin === k)),
      ]),
      intercepts,
    };
    return last.joined(map, state);
  }

  return {
    toSpark(state, inputs) {
      // A linear part takes no NaN, so then it doesn't matter which way that would go.
      const { ensemble, column } = hasLinearPart
        ? {
            ensemble: { ...state, trees: state.trees.map(({ missingLeft, ...tree }) => tree) },
            column: inputs.features,
          }
        : withMissingRight(state, inputs);
      const margins = state.intercepts.map((_, margin) => inputs.helper(`margin_${margin}`));
      for (const [margin, predictionCol] of margins.entries())
        inputs.add(
          treesToSpark(treesOfMargin(ensemble, margin), GBT_REGRESSION, {
            featuresCol: column,
            predictionCol,
          }),
        );
      const featuresCol = inputs.helper('stacked');
      const inputCols = [...(hasLinearPart ? [inputs.features] : []), ...margins];
      inputs.add({ className: 'feature.VectorAssembler', params: { inputCols, outputCol: featuresCol } });
      const stage = last.interop.toSpark(lastState(state), inputs);
      return { ...stage, params: { ...stage.params, featuresCol } };
    },

    toOnnx(graph, state, inputs) {
      const margins = ensembleToOnnx(
        graph,
        { ...state, intercepts: state.intercepts.map(() => 0) },
        inputs.features,
      );
      const features = hasLinearPart ? graph.op('Concat', [inputs.features, margins], { axis: 1 }) : margins;
      return last.interop.toOnnx(graph, lastState(state), { ...inputs, features });
    },

    async fromSpark(saved, feeding) {
      if (saved.name !== last.sparkModel || !isStack(saved, feeding, hasLinearPart)) return undefined;
      const imported = await last.interop.fromSpark(saved, []);
      const parts = imported && last.parted(imported.state);
      if (!parts) return undefined;
      const members: Ensemble[] = [];
      for (const model of feeding.slice(0, -1)) members.push(await treesFromSpark(model, GBT_REGRESSION));
      const stacked = unstacked(members, parts.map, hasLinearPart);
      return stacked && { state: { ...stacked, ...parts.own }, scoresPerRow: imported.scoresPerRow };
    },
  };
}

/** Without the intercept. Spark needs at least one tree. */
function treesOfMargin(ensemble: Ensemble, margin: number): Ensemble {
  const width = ensemble.intercepts.length;
  const trees = ensemble.trees.flatMap((tree): Tree[] => {
    if (tree.margin !== undefined) return tree.margin === margin ? [{ ...tree, margin: 0 }] : [];
    return [{ ...tree, margin: 0, leaves: tree.leaves.filter((_, at) => at % width === margin) }];
  });
  return { ...ensemble, intercepts: [0], trees: trees.length > 0 ? trees : [IDLE_TREE] };
}

/** By the columns that the stages name, so that it holds for a stack that was fitted in Spark too. */
function isStack(last: SavedStage, feeding: readonly SavedStage[], hasLinearPart: boolean): boolean {
  const [models, assembler] = [feeding.slice(0, -1), feeding[feeding.length - 1]];
  const { featuresCol } = feeding[0].params;
  const read = [...(hasLinearPart ? [featuresCol] : []), ...models.map(({ params }) => params.predictionCol)];
  return (
    typeof featuresCol === 'string' &&
    models.every(
      ({ name, params }) => name === nameOf(GBT_REGRESSION) && params.featuresCol === featuresCol,
    ) &&
    assembler.name === 'VectorAssembler' &&
    isDeepStrictEqual(assembler.params.inputCols, read) &&
    new Set(read).size === read.length &&
    assembler.params.outputCol === last.params.featuresCol &&
    !last.params.offsetCol
  );
}

/** Each coefficient of a member's prediction weighs its trees. Gives nothing where they disagree about the features. */
function unstacked(
  members: readonly Ensemble[],
  map: LinearMap,
  hasLinearPart: boolean,
): Stacked | undefined {
  const { numFeatures } = members[0];
  const first = hasLinearPart ? numFeatures : 0;
  const arities: Arities = Object.assign({}, ...members.map((member) => member.arities));
  const agrees = (member: Ensemble) =>
    member.numFeatures === numFeatures && isDeepStrictEqual({ ...arities, ...member.arities }, arities);
  if (!members.every(agrees) || map.numFeatures !== first + members.length) return undefined;

  const features = map.features.filter((feature) => feature < first);
  const trees = map.coefficients.flatMap((row, margin) =>
    row.flatMap((coefficient, slot) =>
      slot < features.length || coefficient === 0
        ? []
        : members[map.features[slot] - first].trees.map(({ weight = 1, ...tree }) => ({
            ...tree,
            margin,
            weight: weight * coefficient,
          })),
    ),
  );
  const coefficients = map.coefficients.map((row) => row.slice(0, features.length));
  return {
    numFeatures,
    arities,
    intercepts: map.intercepts,
    trees,
    ...(hasLinearPart && { features, coefficients }),
  };
}

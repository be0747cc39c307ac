// The interop of a learner that is one of Spark's six tree models.
import * as z from 'zod';
import { acrossRow, type Graph, type Tensor } from '../../../data/formats/onnx/graph.ts';
import { checkShape } from '../../../data/formats/spark-ml/read-folder.ts';
import { damagedFolder } from '../../../data/formats/spark-ml/saved-stage.ts';
import type { Ensemble, Tree } from '../../../ml/trees/ensemble.ts';
import type { LearnerInterop } from '../../learner.ts';
import type { TreeClassifier } from '../cart-scores.ts';
import { classOutputs, likeliestClass } from '../classifier-onnx.ts';
import { predictionOutput } from '../predictor-interop.ts';
import { treesFromSpark } from './from-spark.ts';
import type { SparkTrees } from './spark-trees.ts';
import { ensembleToOnnx } from './to-onnx.ts';
import { treesToSpark } from './to-spark.ts';

export interface SparkModel extends SparkTrees {
  /** Where a tree is stored otherwise than Spark saves it. */
  stored?(tree: Tree, ensemble: Ensemble): Tree;
  saved?(tree: Tree, ensemble: Ensemble): Tree;
  /** Those that Spark scores by. */
  params?(ensemble: Ensemble): object;
}

const classifierParams = z.object({ thresholds: z.array(z.number().min(0)).optional() });

export function treeRegressorInterop(model: SparkModel): LearnerInterop<Ensemble> {
  return {
    fromSpark: async (saved) => ({
      state: converted(await treesFromSpark(saved, model), model.stored),
      scoresPerRow: 1,
    }),
    toSpark: (state) => treesToSpark(converted(state, model.saved), model, model.params?.(state)),
    toOnnx: (graph, state, { features, orNaN }) =>
      predictionOutput(graph, orNaN(ensembleToOnnx(graph, state, features))),
  };
}

export function treeClassifierInterop(model: SparkModel): LearnerInterop<TreeClassifier> {
  const classesOf = ({ intercepts }: Ensemble) => (model.hasClassLeaves ? intercepts.length : 2);
  return {
    async fromSpark(saved) {
      const { thresholds } = checkShape(classifierParams, saved.params, saved.path);
      const ensemble = converted(await treesFromSpark(saved, model), model.stored);
      const classes = classesOf(ensemble);
      if (thresholds && thresholds.length !== classes)
        throw damagedFolder(saved.path, `its thresholds are not those of ${classes} classes`);
      return { state: { ...ensemble, ...(thresholds && { thresholds }) }, scoresPerRow: classes };
    },

    toSpark: (state) =>
      treesToSpark(converted(state, model.saved), model, {
        ...model.params?.(state),
        thresholds: state.thresholds,
      }),

    toOnnx(graph, state, { features, orNaN }) {
      const { thresholds } = state;
      const classes = classesOf(state);
      const margins = orNaN(ensembleToOnnx(graph, state, features));
      const scores = model.hasClassLeaves ? byVotes(graph, margins, classes) : byHalfLogOdds(graph, margins);
      const index = likeliestClass(graph, thresholds ? scores.probability : scores.rawPrediction, thresholds);
      return classOutputs(graph, { ...scores, index }, classes);
    },
  };
}

function converted(ensemble: Ensemble, convert: SparkModel['stored']): Ensemble {
  return convert ? { ...ensemble, trees: ensemble.trees.map((tree) => convert(tree, ensemble)) } : ensemble;
}

function byVotes(graph: Graph, votes: Tensor, classes: number) {
  const total = acrossRow(graph, 'ReduceSum', votes);
  const shares = graph.op('Div', [votes, total]);
  const probability = graph.op('Where', [graph.op('LessOrEqual', [total, 0]), 1 / classes, shares]);
  return { rawPrediction: votes, probability };
}

function byHalfLogOdds(graph: Graph, margin: Tensor) {
  const rawPrediction = graph.op('Concat', [graph.op('Neg', [margin]), margin], { axis: 1 });
  return { rawPrediction, probability: graph.op('Softmax', [rawPrediction], { axis: 1 }) };
}

import { acrossRow, type Graph, integers, type Tensor } from '../../data/formats/onnx/graph.ts';
import type { OnnxOutput } from '../learner.ts';

/** The index, [rows, 1], of the class with the largest score ÷ threshold. The first wins a tie. */
export function likeliestClass(graph: Graph, scores: Tensor, thresholds?: readonly number[]): Tensor {
  if (!thresholds) return graph.op('ArgMax', [scores], { axis: 1 });
  const ratios = graph.op('Div', [scores, graph.constant(Float64Array.from(thresholds))]);
  // As in Spark, 0 ÷ 0 never wins.
  return graph.op('ArgMax', [graph.op('Where', [graph.op('IsNaN', [ratios]), -1, ratios])], { axis: 1 });
}

/** The prediction is `index`, or -1 where the probabilities are NaN. */
export function classOutputs(
  graph: Graph,
  { rawPrediction, probability, index }: Record<'rawPrediction' | 'probability' | 'index', Tensor>,
  classes: number,
): Record<string, OnnxOutput> {
  const isRefused = graph.op('IsNaN', [acrossRow(graph, 'ReduceSum', probability)]);
  const column = graph.op('Where', [isRefused, graph.constant(integers([-1])), index]);
  const prediction = graph.op('Squeeze', [column, graph.constant(integers([1]))]);
  return {
    prediction: { tensor: prediction, element: 'int64', shape: [] },
    probability: { tensor: probability, element: 'double', shape: [classes] },
    rawPrediction: { tensor: rawPrediction, element: 'double', shape: [classes] },
  };
}

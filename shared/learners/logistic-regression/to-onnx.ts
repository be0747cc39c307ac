import { acrossRow, type Graph, integers, type Tensor } from '../../data/formats/onnx/graph.ts';
import { DEFAULT_THRESHOLD } from '../../tasks/classification/target.ts';
import type { OnnxInputs, OnnxOutput } from '../learner.ts';
import type { Classifier } from './classifier.ts';

export function toOnnx(
  graph: Graph,
  classifier: Classifier,
  { features, orNaN }: OnnxInputs,
): Record<string, OnnxOutput> {
  const margins = orNaN(rawPrediction(graph, classifier, features));
  const logits = classifier.family === 'binomial' ? graph.op('Mul', [margins, 0.5]) : margins;
  const probability = graph.op('Softmax', [logits], { axis: 1 });
  const shape = [classifier.numClasses];
  return {
    prediction: { tensor: prediction(graph, classifier, probability), element: 'int64', shape: [] },
    probability: { tensor: probability, element: 'double', shape },
    rawPrediction: { tensor: margins, element: 'double', shape },
  };
}

function rawPrediction(graph: Graph, classifier: Classifier, vector: Tensor): Tensor {
  const { family, numFeatures, numClasses, features } = classifier;
  const negated = (values: number[]) => values.map((value) => -value);
  const isBinomial = family === 'binomial';
  const rows = isBinomial
    ? [negated(classifier.coefficients[0]), ...classifier.coefficients]
    : classifier.coefficients;
  const intercepts = isBinomial
    ? [...negated(classifier.intercepts), ...classifier.intercepts]
    : classifier.intercepts;
  const weights = new Float64Array(numFeatures * numClasses);
  for (const [k, row] of rows.entries()) {
    for (const [slot, feature] of features.entries()) weights[feature * numClasses + k] = row[slot];
  }
  const products = graph.op('MatMul', [vector, graph.constant(weights, [numFeatures, numClasses])]);
  return graph.op('Add', [products, graph.constant(Float64Array.from(intercepts))]);
}

/** The class's index, or -1 where the probabilities are NaN. */
function prediction(graph: Graph, classifier: Classifier, probability: Tensor): Tensor {
  const { family, threshold = DEFAULT_THRESHOLD, thresholds } = classifier;
  let index: Tensor;
  if (family === 'binomial') {
    const ofClass1 = graph.op('Gather', [probability, graph.constant(integers([1]))], { axis: 1 });
    index = graph.cast(graph.op('Greater', [ofClass1, threshold === 0 ? -1 : threshold]), 'int64');
  } else {
    const ratios = thresholds
      ? graph.op('Div', [probability, graph.constant(Float64Array.from(thresholds))])
      : probability;
    index = graph.op('ArgMax', [ratios], { axis: 1 });
  }
  const isRefused = graph.op('IsNaN', [acrossRow(graph, 'ReduceSum', probability)]);
  const column = graph.op('Where', [isRefused, graph.constant(integers([-1])), index]);
  return graph.op('Squeeze', [column, graph.constant(integers([1]))]);
}

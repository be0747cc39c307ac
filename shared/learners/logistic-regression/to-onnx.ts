import { type Graph, integers, type Tensor } from '../../data/formats/onnx/graph.ts';
import { DEFAULT_THRESHOLD } from '../../tasks/classification/target.ts';
import { classOutputs, likeliestClass } from '../common/classifier-onnx.ts';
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
  const { family, numClasses, threshold = DEFAULT_THRESHOLD, thresholds } = classifier;
  const index =
    family === 'binomial'
      ? aboveThreshold(graph, probability, threshold)
      : likeliestClass(graph, probability, thresholds);
  return classOutputs(graph, { rawPrediction: margins, probability, index }, numClasses);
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

function aboveThreshold(graph: Graph, probability: Tensor, threshold: number): Tensor {
  const ofClass1 = graph.op('Gather', [probability, graph.constant(integers([1]))], { axis: 1 });
  return graph.cast(graph.op('Greater', [ofClass1, threshold === 0 ? -1 : threshold]), 'int64');
}

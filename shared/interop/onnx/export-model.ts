import { type Element, Graph, integers, type Tensor } from '../../data/formats/onnx/graph.ts';
import type { DataType } from '../../data/table/column.ts';
import type { Classifier } from '../../learners/logistic-regression/classifier.ts';
import { DEFAULT_THRESHOLD } from '../../learners/logistic-regression/score.ts';
import type { Model } from '../../model/model.ts';
import { inStage } from '../../stages/plan.ts';
import { scoringSteps, Translations } from '../scoring-steps.ts';
import { translateLink } from './stages.ts';
import { acrossRow, type Translation } from './values.ts';

/** Whole numbers and booleans are doubles too, so that NaN can stand for null. */
function elementFor(type: DataType): Element {
  if (type === 'string' || type === 'date' || type === 'timestamp') return 'string';
  return type === 'float' ? 'float' : 'double';
}

/** A graph from the stages' input columns, derived ones among them, to the scores. */
export function exportToOnnx(model: Model): {
  bytes: Uint8Array;
  inputs: { name: string; element: Element }[];
} {
  const { inputs, steps, features } = scoringSteps(model);
  const graph = new Graph(inputs.map(({ name }) => name));
  const translation: Translation = { graph, values: new Translations(), faults: [] };
  const { values, faults } = translation;
  for (const input of inputs) {
    const tensor = graph.input(input.name, elementFor(input.type), input.layout?.size);
    values.set(input, {
      tensor: input.type === 'float' ? graph.cast(tensor, 'double') : tensor,
      type: input.type,
    });
  }
  for (const step of steps) {
    for (const link of step.links)
      values.set(
        link.output,
        inStage(step, () => translateLink(translation, step, link)),
      );
  }

  // A graph can't raise an error, so a row that scoring would refuse gets NaN.
  const { classifier, columns, classes } = model;
  const margins = faults.reduce(
    (scores, fault) => graph.op('Where', [fault, Number.NaN, scores]),
    rawPrediction(graph, classifier, values.get(features).tensor),
  );
  const logits = classifier.family === 'binomial' ? graph.op('Mul', [margins, 0.5]) : margins;
  const probability = graph.op('Softmax', [logits], { axis: 1 });
  graph.output(columns.prediction, prediction(graph, classifier, probability), 'int64', []);
  graph.output(columns.probability, probability, 'double', [classes.length]);
  graph.output(columns.rawPrediction, margins, 'double', [classes.length]);
  return {
    bytes: graph.encode(model.name, { classes: JSON.stringify(classes) }),
    inputs: inputs.map(({ name, type }) => ({ name, element: elementFor(type) })),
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

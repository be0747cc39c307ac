// Each stage as operators on dense doubles.

import { acrossRow, type Graph, integers, type Tensor } from '../../data/formats/onnx/graph.ts';
import { parseSelect } from '../../data/sql/select.ts';
import { findField } from '../../data/table/column.ts';
import { denseVector } from '../../data/table/stored-vector.ts';
import { type ColumnInfo, layoutOf } from '../../stages/column-info.ts';
import { formulaParts } from '../formula-factors.ts';
import {
  type ScoringLink,
  type ScoringStep,
  splitsOf,
  surrogateOf,
  vectorImputerRefusal,
} from '../scoring-steps.ts';
import { index, indexVector, settleUnseen } from './categories.ts';
import { translateExpression } from './sql.ts';
import { inexpressible, oneHot, orElse, type Translation, truncate, type Value } from './values.ts';

export function translateLink(translation: Translation, step: ScoringStep, link: ScoringLink): Value {
  const { graph, values } = translation;
  if (step.type !== 'SQLTransformer')
    return { tensor: compute(translation, step, link), type: link.output.type };
  const { expression } = parseSelect(step.params.statement).items.filter((item) => item.kind !== 'star')[
    link.at
  ];
  if (expression.kind !== 'column' && link.inputs.some(({ type }) => type === 'vector'))
    throw inexpressible('a test of whether a vector is null', 'Export with --format spark.');
  const columnValue = (name: string) => values.get(findField(link.inputs, name) ?? link.output);
  const value = translateExpression(graph, expression, link.inputs, columnValue);
  if (link.inputs.length > 0) return value;
  throw inexpressible('a column that is a constant', 'Leave it out: the intercept does its work.');
}

function compute(translation: Translation, step: ScoringStep, link: ScoringLink): Tensor {
  const { graph, values } = translation;
  const { at, inputs } = link;
  const value = values.get(inputs[0]);
  const { tensor } = value;
  switch (step.type) {
    case 'StringIndexer':
      return index(translation, value, step.state.labelsArray[at], step);
    case 'OneHotEncoder': {
      const categories = step.state.categorySizes[at];
      const isKnown = graph.op('And', [
        graph.op('GreaterOrEqual', [tensor, 0]),
        graph.op('Less', [tensor, categories]),
      ]);
      const level = graph.op('Where', [isKnown, truncate(graph, tensor), Number.NaN]);
      return oneHot(graph, settleUnseen(translation, level, categories, step), layoutOf(link.output).size);
    }
    case 'VectorAssembler':
      return graph.op(
        'Concat',
        inputs.map((input) => feature(translation, input, step)),
        { axis: 1 },
      );
    case 'RFormula':
      return formula(translation, step);
    case 'Imputer': {
      const surrogate = surrogateOf(step, link);
      const isMissing = graph.op('Equal', [tensor, Number(step.params.missingValue)]);
      return graph.op('Where', [isMissing, surrogate, orElse(graph, tensor, surrogate)]);
    }
    case 'Bucketizer':
    case 'QuantileDiscretizer':
      return bucket(translation, tensor, splitsOf(step, at));
    case 'StandardScaler': {
      const { withMean, withStd } = step.params;
      const factors = denseVector(step.state.std).map((deviation) =>
        withStd ? deviation && 1 / deviation : 1,
      );
      const centred = withMean
        ? graph.op('Sub', [tensor, graph.constant(denseVector(step.state.mean))])
        : tensor;
      return graph.op('Mul', [centred, graph.constant(factors)]);
    }
    case 'MinMaxScaler': {
      const { min, max } = step.params;
      const lows = denseVector(step.state.originalMin);
      const factors = denseVector(step.state.originalMax).map((high, i) =>
        high === lows[i] ? 0 : (max - min) / (high - lows[i]),
      );
      const bases = factors.map((factor) => (factor === 0 ? (min + max) / 2 : min));
      const scaled = graph.op('Mul', [
        graph.op('Sub', [tensor, graph.constant(lows)]),
        graph.constant(factors),
      ]);
      return graph.op('Add', [scaled, graph.constant(bases)]);
    }
    case 'IDF':
      return graph.op('Mul', [tensor, graph.constant(denseVector(step.state.idf))]);
    case 'Normalizer':
      return normalize(graph, tensor, Number(step.params.p));
    case 'VectorIndexer':
      return indexVector(translation, tensor, step);
    case 'VectorImputer':
      throw vectorImputerRefusal();
    default:
      throw inexpressible(
        'this stage, which works on text',
        'Export with --format spark, or train without text features.',
      );
  }
}

/** A number or a vector, as an assembler takes it. */
function feature(
  { graph, values, faults }: Translation,
  column: ColumnInfo,
  { handleInvalid }: ScoringStep,
): Tensor {
  const { tensor } = values.get(column);
  if (column.indexed) return orElse(graph, tensor, 0);
  if (column.type !== 'vector' && handleInvalid !== 'keep') faults.push(graph.op('IsNaN', [tensor]));
  return tensor;
}

function formula(translation: Translation, step: ScoringStep<'RFormula'>): Tensor {
  const { graph, values } = translation;
  const { indexes, terms } = formulaParts(step);
  for (const { input, labels, output } of indexes) {
    values.set(output, { tensor: index(translation, values.get(input), labels, step), type: 'double' });
  }
  const along = (tensor: Tensor, axis: number) =>
    graph.op('Unsqueeze', [tensor, graph.constant(integers([axis]))]);
  const product = (a: Tensor, b: Tensor) =>
    graph.op('Flatten', [graph.op('Mul', [along(a, 2), along(b, 1)])]);
  const blocks = terms.map((factors) =>
    factors
      .map(({ column, width }) => {
        if (width === undefined) return feature(translation, column, step);
        return oneHot(
          graph,
          column.indexed ? values.get(column).tensor : feature(translation, column, step),
          width,
        );
      })
      .reduce(product),
  );
  return graph.op('Concat', blocks, { axis: 1 });
}

function bucket({ graph, faults }: Translation, value: Tensor, splits: number[]): Tensor {
  const isOutside = [
    graph.op('Less', [value, splits[0]]),
    graph.op('Greater', [value, splits[splits.length - 1]]),
  ];
  faults.push(...isOutside);
  const passed = graph.op('GreaterOrEqual', [value, graph.constant(Float64Array.from(splits.slice(1, -1)))]);
  const count = acrossRow(graph, 'ReduceSum', graph.cast(passed, 'double'));
  return graph.op('Where', [graph.op('IsNaN', [value]), value, count]);
}

function normalize(graph: Graph, vector: Tensor, p: number): Tensor {
  const sizes = graph.op('Abs', [vector]);
  const length =
    p === Infinity
      ? acrossRow(graph, 'ReduceMax', sizes)
      : graph.op('Pow', [acrossRow(graph, 'ReduceSum', graph.op('Pow', [sizes, p])), 1 / p]);
  return graph.op('Div', [vector, graph.op('Where', [graph.op('Equal', [length, 0]), 1, length])]);
}

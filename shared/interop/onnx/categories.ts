import { type Graph, integers, type Tensor } from '../../data/formats/onnx/graph.ts';
import { castColumn } from '../../data/sql/cast.ts';
import { stringColumn, valueAt } from '../../data/table/values.ts';
import type { ScoringStep } from '../scoring-steps.ts';
import { lookUp, orElse, type Translation, type Value } from './values.ts';

export function settleUnseen(
  { graph, faults }: Translation,
  level: Tensor,
  count: number,
  { handleInvalid }: ScoringStep,
) {
  if (handleInvalid === 'error') faults.push(graph.op('IsNaN', [level]));
  return handleInvalid === 'keep' ? orElse(graph, level, count) : level;
}

export function index(translation: Translation, value: Value, labels: string[], step: ScoringStep) {
  const level = levelAmong(translation.graph, value, labels, !step.handleInvalid);
  return settleUnseen(translation, level, labels.length, step);
}

/** NaN for a value that is no label. */
function levelAmong(
  graph: Graph,
  { tensor, type, whenNull }: Value,
  labels: string[],
  isNullEmpty: boolean,
): Tensor {
  const nullLevel = whenNull === undefined && !isNullEmpty ? -1 : labels.indexOf(whenNull ?? '');
  let level: Tensor;
  if (type === 'string' || type === 'date' || type === 'timestamp') {
    const places = new Map(labels.map((label, place) => [label, place]));
    if (whenNull !== undefined || !places.has('')) places.set('', nullLevel);
    level = lookUp(graph, tensor, [...places.keys()], [...places.values()]);
  } else {
    const parsed = castColumn(stringColumn(labels), type === 'float' || type === 'boolean' ? type : 'double');
    const places = [...labels.keys()].filter(
      (place) => !Number.isNaN(Number(valueAt(parsed, place) ?? Number.NaN)),
    );
    const keys = Float64Array.from(places, (place) => Number(valueAt(parsed, place)));
    level = lookUp(graph, tensor, Float64Array.from([...keys, Number.NaN]), [...places, nullLevel]);
  }
  return level;
}

/** SQL's `value = 'text'`. The text is not empty, since that stands for null. */
export function equalsText(graph: Graph, value: Value, text: string): Tensor {
  const level = levelAmong(graph, value, [text, ''], true);
  const isEqual = graph.cast(graph.op('Equal', [level, 0]), 'double');
  return graph.op('Where', [graph.op('Equal', [level, 1]), Number.NaN, isEqual]);
}

export function indexVector(
  translation: Translation,
  vector: Tensor,
  step: ScoringStep<'VectorIndexer'>,
): Tensor {
  const { graph } = translation;
  const categoriesOf = new Map(step.state.categoryMaps.map(({ feature, values }) => [feature, values]));
  const columns = Array.from({ length: step.state.numFeatures }, (_, feature) => {
    const column = graph.op('Gather', [vector, graph.constant(integers([feature]))], { axis: 1 });
    const categories = categoriesOf.get(feature);
    if (!categories) return column;
    const level = lookUp(graph, column, Float64Array.from(categories, Number));
    return orElse(graph, settleUnseen(translation, level, categories.length, step), 0);
  });
  return graph.op('Concat', columns, { axis: 1 });
}

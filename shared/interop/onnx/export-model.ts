import { acrossRow, type Element, Graph, type Tensor } from '../../data/formats/onnx/graph.ts';
import type { DataType } from '../../data/table/column.ts';
import type { Learner } from '../../learners/learner.ts';
import { LEARNERS } from '../../learners/registry.ts';
import type { Model } from '../../model/model.ts';
import { inStage } from '../../stages/plan.ts';
import { taskOf } from '../../tasks/registry.ts';
import { scoringSteps, Translations } from '../scoring-steps.ts';
import { translateLink } from './stages.ts';
import type { Translation } from './values.ts';

/** Whole numbers and booleans are doubles too, so that NaN can stand for null. */
function elementFor(type: DataType): Element {
  if (type === 'string' || type === 'date' || type === 'timestamp') return 'string';
  return type === 'float' ? 'float' : 'double';
}

/** A graph from the stages' input columns, derived ones among them, to the scores. */
export async function exportToOnnx(
  model: Model,
): Promise<{ bytes: Uint8Array; inputs: { name: string; element: Element }[] }> {
  const { inputs, steps, features, offset } = scoringSteps(model);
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

  const { learner, target, columns, afterStages } = model;
  faults.push(hasUnusableValue(graph, values.get(features).tensor, LEARNERS[learner.type]));

  // A graph can't raise an error, so a row that scoring would refuse gets NaN.
  const orNaN = (scores: Tensor) =>
    faults.reduce((rest, fault) => graph.op('Where', [fault, Number.NaN, rest]), scores);
  const { toOnnx } = await LEARNERS[learner.type].interop();
  const read = {
    features: values.get(features).tensor,
    baseMargins: offset && values.get(offset).tensor,
    orNaN,
  };
  for (const [key, output] of Object.entries(toOnnx(graph, learner.state, read)))
    graph.output(columns[key], output.tensor, output.element, output.shape);
  const { head } = taskOf(target).outputs(target, columns, afterStages);
  const metadata = Object.entries(head).map(([key, value]) => [key, JSON.stringify(value)]);
  return {
    bytes: graph.encode(model.name, Object.fromEntries(metadata)),
    inputs: inputs.map(({ name, type }) => ({ name, element: elementFor(type) })),
  };
}

function hasUnusableValue(graph: Graph, features: Tensor, { takesMissing }: Learner): Tensor {
  const isInfinite = graph.op('Equal', [graph.op('Abs', [features]), Infinity]);
  const isUnusable = takesMissing ? isInfinite : graph.op('Or', [isInfinite, graph.op('IsNaN', [features])]);
  return graph.op('Greater', [acrossRow(graph, 'ReduceSum', graph.cast(isUnusable, 'double')), 0]);
}

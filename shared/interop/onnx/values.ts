// A column in the graph. Tensors have no null: NaN stands for it among numbers, and '' among texts.

import { type Graph, integers, type Tensor } from '../../data/formats/onnx/graph.ts';
import type { DataType } from '../../data/table/column.ts';
import { UserError } from '../../errors.ts';
import type { Translations } from '../scoring-steps.ts';

export interface Value {
  /** [rows, 1], or [rows, size] for a vector. Doubles, unless the type is string. */
  tensor: Tensor;
  /** Numbers and booleans that SQL made text of keep their type, since only an indexer reads them. */
  type: DataType;
  /** The text that SQL put in the place of null. */
  whenNull?: string;
}

export interface Translation {
  graph: Graph;
  values: Translations<Value>;
  /** Each [rows, 1], true for the rows that scoring refuses. */
  faults: Tensor[];
}

export function inexpressible(what: string, fix: string): UserError {
  return new UserError('not-exportable', `ONNX can't express ${what}. ${fix}`);
}

export function orElse(graph: Graph, value: Tensor, fallback: Tensor | number): Tensor {
  return graph.op('Where', [graph.op('IsNaN', [value]), fallback, value]);
}

export function truncate(graph: Graph, value: Tensor): Tensor {
  return graph.op('Mul', [graph.op('Sign', [value]), graph.op('Floor', [graph.op('Abs', [value])])]);
}

/** The place of each value among the keys, or NaN. */
export function lookUp(
  graph: Graph,
  value: Tensor,
  keys: Float64Array | string[],
  places = [...keys.keys()],
): Tensor {
  const attributes = { keys_tensor: keys, values_tensor: integers(places), default_tensor: integers([-1]) };
  const found = graph.cast(graph.op('LabelEncoder', [value], attributes), 'double');
  return graph.op('Where', [graph.op('Less', [found, 0]), Number.NaN, found]);
}

/** All zeros where the level is NaN or not below `width`. */
export function oneHot(graph: Graph, level: Tensor, width: number): Tensor {
  const levels = graph.constant(Float64Array.from({ length: width }, (_, at) => at));
  return graph.cast(graph.op('Equal', [level, levels]), 'double');
}

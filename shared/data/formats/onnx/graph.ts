// Builds an ONNX file. The field numbers are those of onnx.proto.
import { bytesField, integerField, integersField, messageField } from './protobuf.ts';

const IR_VERSION = 9;
const OPSET = 19;
const ML_DOMAIN = 'ai.onnx.ml';
/** The operators of that domain, each with the first version that has it for doubles. */
const ML_OPSETS: Record<string, number> = { LabelEncoder: 4, TreeEnsemble: 5 };

export const ELEMENT = { float: 1, uint8: 2, int64: 7, string: 8, bool: 9, double: 11 };
export type Element = keyof typeof ELEMENT;

const MODEL = { irVersion: 1, producer: 2, graph: 7, opset: 8, metadata: 14 };
const GRAPH = { node: 1, name: 2, initializer: 5, input: 11, output: 12 };
const NODE = { input: 1, output: 2, operator: 4, attribute: 5, domain: 7 };
const ATTRIBUTE = { name: 1, integer: 3, tensor: 5, integers: 8, type: 20 };
const ATTRIBUTE_TYPE = { integer: 2, tensor: 4, integers: 7 };
const TENSOR = { dims: 1, element: 2, string: 6, name: 8, raw: 9 };
const VALUE = { name: 1, type: 2 };
const TYPE = { tensor: 1, element: 1, shape: 2, dimension: 1, size: 1, symbol: 2 };
const OPSET_ID = { domain: 1, version: 2 };
const ENTRY = { key: 1, value: 2 };

/** Every file made here starts with these bytes. */
export const FILE_START = Buffer.concat([
  integerField(MODEL.irVersion, IR_VERSION),
  bytesField(MODEL.producer, 'blobfit'),
]);

/** The name of a value in the graph. */
export type Tensor = string;
export type Constant = Float64Array | BigInt64Array | Uint8Array | readonly string[];
/** An integer, a list of integers, or a tensor. */
type Attribute = number | Int32Array | Constant;

export const integers = (values: readonly number[]) => BigInt64Array.from(values, BigInt);

export class Graph {
  private readonly fields: Uint8Array[] = [];
  private readonly names: Set<string>;
  private readonly numbers = new Map<number, Tensor>();
  /** No newer than its operators need, so that older runtimes load it. */
  private mlOpset = ML_OPSETS.LabelEncoder;

  /** The inputs will have these names. */
  constructor(reserved: readonly string[]) {
    this.names = new Set(reserved);
  }

  /** A column, with the shape [rows, size]. */
  input(name: string, element: Element, size = 1): Tensor {
    this.fields.push(messageField(GRAPH.input, valueInfo(name, element, [size])));
    return name;
  }

  /** `shape` is that of one row. */
  output(name: string, value: Tensor, element: Element, shape: number[]): void {
    const output = this.node('Identity', [value], {}, this.claim(name));
    this.fields.push(messageField(GRAPH.output, valueInfo(output, element, shape)));
  }

  constant(values: Constant, shape = [values.length]): Tensor {
    const name = this.claim('constant');
    this.fields.push(
      messageField(GRAPH.initializer, [...tensor(values, shape), bytesField(TENSOR.name, name)]),
    );
    return name;
  }

  /** A number among the inputs stands for a double. */
  op(
    operator: string,
    inputs: readonly (Tensor | number)[],
    attributes: Record<string, Attribute> = {},
  ): Tensor {
    const tensors = inputs.map((input) => (typeof input === 'number' ? this.number(input) : input));
    return this.node(operator, tensors, attributes, this.claim(operator));
  }

  cast(value: Tensor, element: Element): Tensor {
    return this.op('Cast', [value], { to: ELEMENT[element] });
  }

  number(value: number): Tensor {
    const known = this.numbers.get(value) ?? this.constant(Float64Array.of(value), []);
    this.numbers.set(value, known);
    return known;
  }

  encode(name: string, metadata: Record<string, string>): Uint8Array {
    const opset = (domain: string, version: number) =>
      messageField(MODEL.opset, [
        bytesField(OPSET_ID.domain, domain),
        integerField(OPSET_ID.version, version),
      ]);
    return Buffer.concat([
      FILE_START,
      messageField(MODEL.graph, [bytesField(GRAPH.name, name), ...this.fields]),
      opset('', OPSET),
      opset(ML_DOMAIN, this.mlOpset),
      ...Object.entries(metadata).map(([key, value]) =>
        messageField(MODEL.metadata, [bytesField(ENTRY.key, key), bytesField(ENTRY.value, value)]),
      ),
    ]);
  }

  private node(operator: string, inputs: Tensor[], attributes: Record<string, Attribute>, output: Tensor) {
    const node = [
      ...inputs.map((input) => bytesField(NODE.input, input)),
      bytesField(NODE.output, output),
      bytesField(NODE.operator, operator),
      ...Object.entries(attributes).map(([name, value]) =>
        messageField(NODE.attribute, attribute(name, value)),
      ),
      bytesField(NODE.domain, operator in ML_OPSETS ? ML_DOMAIN : ''),
    ];
    this.mlOpset = Math.max(this.mlOpset, ML_OPSETS[operator] ?? 0);
    this.fields.push(messageField(GRAPH.node, node));
    return output;
  }

  private claim(wanted: string): string {
    let name = wanted;
    for (let copy = this.names.size; this.names.has(name); copy++) name = `${wanted}_${copy}`;
    this.names.add(name);
    return name;
  }
}

function attribute(name: string, value: Attribute): Uint8Array[] {
  const typed = (type: keyof typeof ATTRIBUTE_TYPE, field: Uint8Array) => [
    bytesField(ATTRIBUTE.name, name),
    field,
    integerField(ATTRIBUTE.type, ATTRIBUTE_TYPE[type]),
  ];
  if (typeof value === 'number') return typed('integer', integerField(ATTRIBUTE.integer, value));
  if (value instanceof Int32Array) return typed('integers', integersField(ATTRIBUTE.integers, value));
  return typed('tensor', messageField(ATTRIBUTE.tensor, tensor(value, [value.length])));
}

function tensor(values: Constant, shape: number[]): Uint8Array[] {
  const head = (element: Element) => [
    ...shape.map((size) => integerField(TENSOR.dims, size)),
    integerField(TENSOR.element, ELEMENT[element]),
  ];
  if (!ArrayBuffer.isView(values))
    return [...head('string'), ...values.map((text) => bytesField(TENSOR.string, text))];
  const raw = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
  const whole = values instanceof Uint8Array ? 'uint8' : 'int64';
  return [...head(values instanceof Float64Array ? 'double' : whole), bytesField(TENSOR.raw, raw)];
}

function valueInfo(name: string, element: Element, rowShape: number[]): Uint8Array[] {
  const dimensions = [
    bytesField(TYPE.symbol, 'rows'),
    ...rowShape.map((size) => integerField(TYPE.size, size)),
  ];
  const shape = dimensions.map((dimension) => messageField(TYPE.dimension, [dimension]));
  const type = messageField(TYPE.tensor, [
    integerField(TYPE.element, ELEMENT[element]),
    messageField(TYPE.shape, shape),
  ]);
  return [bytesField(VALUE.name, name), messageField(VALUE.type, [type])];
}

export function acrossRow(graph: Graph, reduction: string, vector: Tensor): Tensor {
  return graph.op(reduction, [vector, graph.constant(integers([1]))]);
}

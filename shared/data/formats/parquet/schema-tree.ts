// The schema as the footer stores it: a tree, written out depth first.
import { ELEMENT, FILE, REPETITION } from './format.ts';
import { MalformedThrift, type Struct } from './thrift.ts';

const MAX_DEPTH = 200;

export interface SchemaNode {
  element: Struct;
  name: string;
  children: SchemaNode[];
  /** Which of a row group's chunks holds its first leaf. */
  leaf: number;
  isRepeated: boolean;
  /** How many nodes from the top down to this one may be absent: the format's "definition level". */
  level: number;
}

/** The top-level nodes, and the number of chunks in a row group. */
export function readSchemaTree(footer: Struct): { nodes: SchemaNode[]; leaves: number } {
  const elements = footer.structs(FILE.schema);
  let next = 0;
  let leaves = 0;

  function take(): Struct {
    if (next === elements.length) throw new MalformedThrift('its schema is incomplete');
    return elements[next++];
  }

  function childrenOf(parent: Struct, parentLevel: number, depth: number): SchemaNode[] {
    if (depth > MAX_DEPTH) throw new MalformedThrift('its schema is nested too deeply');
    const nodes: SchemaNode[] = [];
    while (nodes.length < (parent.int(ELEMENT.children) ?? 0)) {
      const element = take();
      const repetition = element.int(ELEMENT.repetition);
      const level = parentLevel + Number(repetition !== REPETITION.required);
      const leaf = leaves;
      const children = childrenOf(element, level, depth + 1);
      if (children.length === 0 && element.fields.has(ELEMENT.physical)) leaves++;
      const name = element.text(ELEMENT.name) ?? '';
      nodes.push({ element, name, children, leaf, level, isRepeated: repetition === REPETITION.repeated });
    }
    return nodes;
  }

  const nodes = childrenOf(take(), 0, 0);
  return { nodes, leaves };
}

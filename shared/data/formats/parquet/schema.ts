// Turns a schema into columns: a struct into its fields, and a list of numbers or Spark's vector into one column.
import { nameKey } from '../../table/column.ts';
import { CONVERTED, ELEMENT, LOGICAL } from './format.ts';
import { type ValueType, valueTypeOf } from './meaning.ts';
import { readSchemaTree, type SchemaNode } from './schema-tree.ts';
import type { Struct } from './thrift.ts';

export interface ColumnPath {
  /** The path, joined with dots. */
  name: string;
  /** The names of the structs around the column, and then its own. */
  path: string[];
  /** The field id of each of these, where the writer gave one. */
  ids: (number | undefined)[];
}

/** The values that one chunk of each row group holds. */
export interface Leaf extends ValueType {
  /** Which of a row group's chunks that is. */
  leaf: number;
  /** How many nodes of its path may be absent. */
  level: number;
}

export interface ListLeaf extends Leaf {
  /** How many nodes above the repeated one may be absent. */
  listLevel: number;
}

export interface FlatColumn extends ColumnPath, Leaf {}

export interface ListColumn extends ColumnPath {
  meaning: { kind: 'vector' };
  values: ListLeaf;
  /** The other fields of Spark's VectorUDT. */
  spark?: { type: Leaf; size: Leaf; indices: ListLeaf };
}

export interface UnreadableColumn extends ColumnPath {
  /** Follows the column's name in a sentence, and gives the fix. */
  reason: string;
}

export type SchemaColumn = FlatColumn | ListColumn | UnreadableColumn;

/** A file in which no list has an element may give the elements no type. */
const NUMBER_KINDS = ['float', 'double', 'float16', 'integer', 'decimal', 'null'];
const OTHER_LIST = 'is a list of something other than numbers. Leave it out, or write it as plain columns';
const MAP = 'is a map. Leave it out, or write it as a struct';
const UNSUPPORTED =
  'has a Parquet type that blobfit does not read. Leave it out, or write it as text or numbers';
const AMBIGUOUS = 'shares its name with another column, as names ignore case. Rename one of them';

/** The columns, and the number of chunks in a row group. */
export function readSchema(footer: Struct): { columns: SchemaColumn[]; leaves: number } {
  const { nodes, leaves } = readSchemaTree(footer);
  const found = nodes.flatMap((node) => columnsOf(node, { path: [], ids: [] }));
  return { columns: withDistinctNames(found), leaves };
}

export function withDistinctNames(found: SchemaColumn[]): SchemaColumn[] {
  const topLevel = new Set(found.filter(({ path }) => path.length === 1).map(({ name }) => nameKey(name)));
  const columns = new Map<string, SchemaColumn>();
  for (const column of found) {
    const { path, ids } = column;
    // A column that is itself called "a.b" keeps that name, and the field is spelt as in SQL.
    const isHidden = path.length > 1 && topLevel.has(nameKey(column.name));
    const name = isHidden ? path.map((part) => `\`${part}\``).join('.') : column.name;
    const isAmbiguous = isHidden || columns.has(nameKey(name));
    columns.set(nameKey(name), isAmbiguous ? { name, path, ids, reason: AMBIGUOUS } : column);
  }
  return [...columns.values()];
}

function columnsOf(node: SchemaNode, parent: Omit<ColumnPath, 'name'>): SchemaColumn[] {
  const path = [...parent.path, node.name];
  const place = { name: path.join('.'), path, ids: [...parent.ids, node.element.int(ELEMENT.fieldId)] };
  const shape = shapeOf(node);
  if (shape === 'struct') {
    const vector = sparkVector(node);
    return vector ? [{ ...place, ...vector }] : node.children.flatMap((child) => columnsOf(child, place));
  }
  if (shape === 'list') {
    const values = listOfNumbers(node);
    return [values ? { ...place, meaning: { kind: 'vector' }, values } : { ...place, reason: OTHER_LIST }];
  }
  const leaf = leafOf(node);
  return [leaf ? { ...place, ...leaf } : { ...place, reason: shape === 'map' ? MAP : UNSUPPORTED }];
}

function shapeOf({ element, children, isRepeated }: SchemaNode): 'list' | 'map' | 'struct' | 'other' {
  const converted = element.int(ELEMENT.converted);
  const logical = element.struct(ELEMENT.logical)?.fields;
  if (converted === CONVERTED.map || converted === CONVERTED.mapEntry || logical?.has(LOGICAL.map))
    return 'map';
  if (isRepeated || converted === CONVERTED.list || logical?.has(LOGICAL.list)) return 'list';
  // A group with another annotation, such as a variant, has fields that mean nothing alone.
  return children.length > 0 && !logical ? 'struct' : 'other';
}

function leafOf({ element, children, leaf, level }: SchemaNode): Leaf | undefined {
  const type = children.length === 0 ? valueTypeOf(element) : undefined;
  return type && { ...type, leaf, level };
}

/** Follows the format's rules for lists, those of old writers included. */
function listOfNumbers(list: SchemaNode): ListLeaf | undefined {
  const repeated = list.isRepeated ? list : onlyChild(list);
  if (!repeated?.isRepeated) return undefined;
  const isElement =
    repeated === list ||
    repeated.children.length === 0 ||
    ['array', `${list.name}_tuple`].includes(repeated.name);
  const element = isElement ? repeated : onlyChild(repeated);
  const leaf = element && (isElement || !element.isRepeated) ? leafOf(element) : undefined;
  if (!leaf || !NUMBER_KINDS.includes(leaf.meaning.kind)) return undefined;
  return { ...leaf, listLevel: repeated.level - 1 };
}

function onlyChild({ children }: SchemaNode): SchemaNode | undefined {
  return children.length === 1 ? children[0] : undefined;
}

/** Told by its fields, since only Spark itself writes the metadata that names the type. */
function sparkVector({ children }: SchemaNode): Omit<ListColumn, keyof ColumnPath> | undefined {
  if (children.map(({ name }) => name).join() !== 'type,size,indices,values') return undefined;
  const [type, size] = children.slice(0, 2).map((node) => (node.isRepeated ? undefined : leafOf(node)));
  const [indices, values] = children.slice(2).map((node) => shapeOf(node) === 'list' && listOfNumbers(node));
  if (type?.meaning.kind !== 'integer' || size?.meaning.kind !== 'integer' || !indices || !values)
    return undefined;
  return { meaning: { kind: 'vector' }, values, spark: { type, size, indices } };
}

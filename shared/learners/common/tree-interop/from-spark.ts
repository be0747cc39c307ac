// Spark's saved trees as an Ensemble. `data/` has a row for each node, and an ensemble's `treesMetadata/` one for each tree.
import * as z from 'zod';
import { anyDouble, count, listOf } from '../../../data/formats/spark-ml/read-data.ts';
import { checkShape } from '../../../data/formats/spark-ml/read-folder.ts';
import { damagedFolder, type SavedStage } from '../../../data/formats/spark-ml/saved-stage.ts';
import type { Arities, Ensemble, Tree } from '../../../ml/trees/ensemble.ts';
import { sum } from '../../../sum.ts';
import { NO_CATEGORIES, NO_CHILD, type SparkTrees } from './spark-trees.ts';

const sizes = z.object({
  numFeatures: count,
  numClasses: count.min(1).optional(),
  numTrees: z.int().min(1).optional(),
});

const nodeRow = z.object({
  id: z.int(),
  prediction: z.number(),
  impurityStats: listOf(z.number()),
  leftChild: z.int(),
  rightChild: z.int(),
  split: z.object({
    featureIndex: z.int(),
    leftCategoriesOrThreshold: listOf(anyDouble),
    numCategories: z.int(),
  }),
});
type SavedNode = z.output<typeof nodeRow>;

const ensembleRow = z.object({ treeID: z.int(), nodeData: nodeRow });

/** Spark 4 leaves the columns unnamed. */
const treeRow = z.union([
  z.object({ treeID: z.int(), weights: z.number() }),
  z.object({ _1: z.int(), _3: z.number() }).transform(({ _1, _3 }) => ({ treeID: _1, weights: _3 })),
]);

/** Its trees have the weights that Spark saved, which only boosting uses. */
export async function treesFromSpark(saved: SavedStage, layout: SparkTrees): Promise<Ensemble> {
  const { numFeatures, numClasses, numTrees } = checkShape(sizes, saved.metadata, saved.path);
  const classes = layout.hasClassLeaves ? numClasses : undefined;
  if (layout.hasClassLeaves && !classes) throw damagedFolder(saved.path, 'its metadata has no numClasses');
  const tables = layout.isEnsemble
    ? await readEnsemble(saved, numTrees)
    : [{ nodes: await readRows(saved, 'data', nodeRow), weight: 1 }];

  const arities: Arities = {};
  const trees = tables.map(({ nodes, weight }, index): Tree => {
    const fault = (reason: string) => damagedFolder(saved.path, `in tree ${index}, ${reason}`);
    const tree = treeOf(nodes, { numFeatures, classes, arities, fault });
    return weight === 1 ? tree : { ...tree, weight };
  });
  return { numFeatures, arities, intercepts: Array(classes ?? 1).fill(0), trees };
}

async function readRows<Row extends z.ZodType>(saved: SavedStage, folder: string, row: Row) {
  const rows = await saved.rows(folder);
  if (rows.length === 0) throw damagedFolder(saved.path, `it has no ${folder}`);
  return checkShape(z.array(row), rows, `${saved.path}/${folder}`);
}

async function readEnsemble(saved: SavedStage, numTrees: number | undefined) {
  const listed = (await readRows(saved, 'treesMetadata', treeRow)).sort((a, b) => a.treeID - b.treeID);
  if (listed.length !== numTrees || listed.some(({ treeID }, index) => treeID !== index))
    throw damagedFolder(saved.path, 'its treesMetadata does not list as many trees as its metadata names');
  const tables = listed.map(({ weights }) => ({ nodes: [] as SavedNode[], weight: weights }));
  for (const { treeID, nodeData } of await readRows(saved, 'data', ensembleRow)) {
    if (!tables[treeID])
      throw damagedFolder(saved.path, `it has nodes of a tree ${treeID} that is not listed`);
    tables[treeID].nodes.push(nodeData);
  }
  return tables;
}

interface Reading {
  numFeatures: number;
  /** Where a leaf holds the weight of each. */
  classes?: number;
  /** Filled in as splits show them. */
  arities: Arities;
  fault(reason: string): Error;
}

function treeOf(nodes: SavedNode[], reading: Reading): Tree {
  const { classes, fault } = reading;
  nodes.sort((a, b) => a.id - b.id);
  checkLinks(nodes, fault);
  let [splits, leaves] = [0, 0];
  const numbers = nodes.map(({ leftChild }) => (leftChild === NO_CHILD ? ~leaves++ : splits++));
  const tree: Tree = { features: [], tests: [], left: [], right: [], leaves: [], covers: [] };
  for (const node of nodes) {
    const { id, prediction, impurityStats, leftChild, rightChild, split } = node;
    if (leftChild !== NO_CHILD) {
      tree.features.push(split.featureIndex);
      tree.tests.push(testOf(node, reading));
      tree.left.push(numbers[leftChild]);
      tree.right.push(numbers[rightChild]);
      continue;
    }
    // A regression's are the weight, the sum and the sum of squares.
    if (impurityStats.length !== (classes ?? 3)) throw fault(`node ${id} lacks some of its impurityStats`);
    for (const value of classes ? impurityStats : [prediction]) tree.leaves.push(value);
    // Spark gets a right child's weights by subtraction, which can round below 0.
    tree.covers.push(Math.max(0, classes ? sum(impurityStats) : impurityStats[0]));
  }
  return classes ? tree : { ...tree, margin: 0 };
}

/** Each node but the first must be the child of exactly one earlier node, which also rules out a cycle. */
function checkLinks(nodes: readonly SavedNode[], fault: Reading['fault']): void {
  if (nodes.length === 0) throw fault('there are no nodes');
  const hasParent = new Set([0]);
  for (const [at, { id, leftChild, rightChild }] of nodes.entries()) {
    if (id !== at) throw fault(id > at ? `node ${at} is missing` : `node ${id} is repeated`);
    if (!hasParent.has(id)) throw fault(`no split leads to node ${id}`);
    if (leftChild === NO_CHILD) continue;
    for (const child of [leftChild, rightChild]) {
      if (!nodes[child]) throw fault(`node ${id} leads to a node ${child} that is missing`);
      if (hasParent.has(child))
        throw fault(`node ${id} leads to node ${child}, which is already in the tree`);
      hasParent.add(child);
    }
  }
}

function testOf({ id, split }: SavedNode, { numFeatures, arities, fault }: Reading): number | number[] {
  const { featureIndex: feature, leftCategoriesOrThreshold: values, numCategories } = split;
  if (feature < 0 || feature >= numFeatures)
    throw fault(`node ${id} splits on feature ${feature}, of ${numFeatures}`);
  if (numCategories === NO_CATEGORIES) {
    if (values.length !== 1 || Number.isNaN(values[0])) throw fault(`node ${id} has no threshold`);
    // JSON has no infinity, and neither has a row that is scored.
    return Math.min(Math.max(values[0], -Number.MAX_VALUE), Number.MAX_VALUE);
  }
  arities[feature] ??= numCategories;
  const categories = [...new Set(values)].sort((a, b) => a - b);
  const isCategory = (value: number) => Number.isInteger(value) && value >= 0 && value < numCategories;
  const isSound = numCategories > 0 && categories.length === values.length && values.every(isCategory);
  if (isSound && numCategories === arities[feature]) return categories;
  throw fault(`the categories of node ${id} are not those of feature ${feature}`);
}

// A forest from rows that don't fit in memory. The first round surveys them; each further one sums the open nodes of
// all trees, which is a level unless their sums take too much memory. The sums are exact, so the trees are the same.
import type { StepContext } from '../../../engine/flow/context.ts';
import type { RoundWork } from '../../../engine/flow/rounds.ts';
import type { Ref } from '../../../engine/flow/work-store.ts';
import { MIB } from '../../../limits.ts';
import { sum } from '../../../sum.ts';
import { examplesRef } from '../../examples.ts';
import type { RoundPlan } from '../../round-plan.ts';
import { type BinnedRows, binRows } from '../bin-rows.ts';
import { BinnedTable } from '../binned-table.ts';
import { type Growth, NOTHING_GROWN, withTree } from './growth.ts';
import type { CartFit } from './load.ts';
import { checkLeaves } from './model-size.ts';
import { NodeRows, type RowFacts } from './node-rows.ts';
import { finishTree, type Node, NodeSplitter, rootNode } from './nodes.ts';
import { type Rules, rulesOf } from './rules.ts';
import { treeSalt } from './sampling.ts';
import { joinSurveys, type ShardSurvey, type Survey, surveyShard } from './survey.ts';

/** A merge holds the sums of up to 32 groups, each of which may have this share of a step's memory. */
const SUMS_SHARE = 1 / 48;
const LEAST_SUMS_BYTES = MIB;
/** Of the largest model. Every step of a round holds all nodes, as objects. */
const SIZE_SHARE = 1 / 4;

interface Forest {
  survey: Survey;
  roots: Node[];
  /** Of each root, once it has been summed. */
  squares: number[];
}

/** It has no forest before the survey. */
type State = { forest?: Forest };
type Summary = { surveys: ShardSurvey[]; sums: Float64Array };

/** A node that a round sums. From `start` the summary holds its totals, its tree's squares, and then its columns. */
interface Wanted {
  tree: number;
  start: number;
  columns: readonly number[];
}

export function forestInRounds<Result>(
  { key, examples, settings, weigh }: CartFit,
  numTrees: number,
  plan: RoundPlan,
  context: StepContext,
  finish: (growth: Growth, survey: Survey) => Result,
): RoundWork<State, Summary, State, Result> {
  const work = context.work.scanning();
  const mostSums = Math.max(LEAST_SUMS_BYTES, SUMS_SHARE * context.sizing.memoryBytes) / 8;
  const readShard = async (shard: number) => weigh(await work.get(examplesRef(examples, shard)));

  /** Binned once, and then read in that form. */
  async function binnedShard(shard: number, survey: Survey) {
    const ref: Ref<RowFacts & { binned: BinnedRows }> = `${key}.binned/${shard}`;
    const stored = await work.uncached().find(ref);
    if (stored) return stored;
    const { features, labels, weights, draws } = await readShard(shard);
    const made = { binned: binRows(survey.bins, features), labels, weights, draws };
    await work.uncached().put(ref, made);
    return made;
  }

  return {
    start: () => ({ state: {}, query: {} }),

    async sum({ forest }, group) {
      const first = group * plan.groupSize;
      const shards = Array.from(
        { length: Math.min(plan.groupSize, examples.shards - first) },
        (_, at) => first + at,
      );
      const surveys: ShardSurvey[] = [];
      if (!forest) {
        for (const shard of shards) surveys.push(surveyShard(await readShard(shard), examples, settings));
        return { surveys, sums: new Float64Array(0) };
      }
      const rules = rulesOf(settings, forest.survey, examples.labels);
      const { wanted, length } = wantedNodes(forest, rules, mostSums);
      const sums = new Float64Array(length);
      for (const shard of shards) {
        const { binned, ...facts } = await binnedShard(shard, forest.survey);
        const table = new BinnedTable(rules.bins, [binned]);
        addShard(sums, new NodeRows(table, facts, rules), forest, wanted, rules);
        table.release();
      }
      return { surveys, sums };
    },

    merge(parts) {
      const sums = new Float64Array(parts[0].sums.length);
      for (const part of parts) addInto(sums, 0, part.sums);
      return { surveys: parts.flatMap(({ surveys }) => surveys), sums };
    },

    async advance(state, { surveys, sums }) {
      const forest = structuredClone(state.forest) ?? {
        survey: joinSurveys(surveys, examples, settings, false),
        roots: Array.from({ length: numTrees }, (_, tree) => rootNode(treeSalt(settings.seed, tree))),
        squares: [],
      };
      const rules = rulesOf(settings, forest.survey, examples.labels);
      if (state.forest) splitNodes(forest, wantedNodes(forest, rules, mostSums).wanted, sums, rules);
      const leaves = forest.roots.flatMap((root) => leavesOf(root));
      const open = leaves.filter(({ isOpen }) => isOpen);
      if (open.length > 0) {
        checkLeaves(leaves.length, settings.classes, SIZE_SHARE);
        const done = open.reduce((least, { depth }) => Math.min(least, depth), settings.maxDepth);
        await context.progress({ unit: 'levels', done, total: settings.maxDepth });
        return { state: { forest }, query: { forest } };
      }
      const grown = forest.roots.map((root, tree) => finishTree(root, forest.squares[tree], rules));
      const growth = grown.reduce((before, tree) => withTree(before, tree, tree.impurity), NOTHING_GROWN);
      return { result: finish(growth, forest.survey) };
    },
  };
}

function leavesOf(node: Node, found: Node[] = []): Node[] {
  if (node.split) return leavesOf(node.split.right, leavesOf(node.split.left, found));
  found.push(node);
  return found;
}

/** The engine's, for SIMD. */
const strideOf = ({ impurity: { width } }: Rules) => width + (width % 2);

const lengthOf = (column: number, rules: Rules) =>
  strideOf(rules) * (rules.bins.starts[column + 1] - rules.bins.starts[column]);

/** The open nodes, tree by tree, for as long as there is room. */
function wantedNodes({ roots }: Forest, rules: Rules, mostSums: number) {
  const splitter = new NodeSplitter(rules);
  const wanted = new Map<Node, Wanted>();
  let length = 0;
  for (const [tree, root] of roots.entries()) {
    for (const node of leavesOf(root).filter(({ isOpen }) => isOpen)) {
      const columns = splitter.columnsOf(node);
      const own = rules.impurity.width + 1 + sum(columns.map((column) => lengthOf(column, rules)));
      if (length > 0 && length + own > mostSums) return { wanted, length };
      wanted.set(node, { tree, start: length, columns });
      length += own;
    }
  }
  return { wanted, length };
}

function addShard(
  sums: Float64Array,
  rows: NodeRows,
  { roots }: Forest,
  wanted: Map<Node, Wanted>,
  rules: Rules,
): void {
  const histogram = rows.histograms.allocate();
  const sumsOf = rows.columnsIn(histogram);
  for (const tree of new Set(Array.from(wanted.values(), ({ tree }) => tree))) {
    const squares = rows.start(roots[tree].salt, rules);
    rows.route(roots[tree], 0, rows.sampled, (node, from, to) => {
      const own = wanted.get(node);
      if (!own) return;
      rows.sum(histogram, own.columns, from, to);
      let at = addInto(sums, own.start, rows.totalsIn(histogram, rules));
      sums[at++] += squares;
      for (const column of own.columns) at = addInto(sums, at, sumsOf(column));
    });
  }
}

function splitNodes(forest: Forest, wanted: Map<Node, Wanted>, sums: Float64Array, rules: Rules): void {
  const splitter = new NodeSplitter(rules);
  const { width } = rules.impurity;
  for (const [node, { tree, start, columns }] of wanted) {
    if (node.depth === 0) {
      node.sums = Array.from(sums.subarray(start, start + width));
      forest.squares[tree] = sums[start + width];
    }
    const byColumn: Float64Array[] = [];
    let at = start + width + 1;
    for (const column of columns) {
      byColumn[column] = sums.subarray(at, at + lengthOf(column, rules));
      at += byColumn[column].length;
    }
    splitter.split(node, columns, (column) => byColumn[column]);
  }
}

/** Gives where it ended. */
function addInto(sums: Float64Array, start: number, added: ArrayLike<number>): number {
  for (let at = 0; at < added.length; at++) sums[start + at] += added[at];
  return start + added.length;
}

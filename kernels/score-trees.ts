// Adds trees' leaves to a block of rows' margins. shared/ml/trees/score-layout.ts lays the trees out, and `goesLeft`
// in ensemble.ts is the reference.
//
// Which way a row goes can't be foreseen, and each step waits for the one before. So many walks, of a row through a
// tree, take one step each in turn, and none of them branches.
import { addTo, doubleAt, intAt, setInt } from './arrays';

const SPLIT_BYTES: usize = 24;
const TREE_BYTES: usize = 12;
/** A walk's number holds its row in this many low bits, and its tree above them. */
const ROW_BITS = 7;
const ROW_MASK = (1 << ROW_BITS) - 1;
const TREES_AT_ONCE = 16;

/** `walks` has room for two numbers for each walk, and `reached` for one. `dense` has `rowWidth` doubles a row. */
export function scoreTrees(
  rows: i32,
  dense: usize,
  rowWidth: i32,
  margins: usize,
  width: i32,
  treeCount: i32,
  trees: usize,
  splits: usize,
  sets: usize,
  leaves: usize,
  walks: usize,
  reached: usize,
): void {
  for (let first = 0; first < treeCount; first += TREES_AT_ONCE) {
    const count = min(TREES_AT_ONCE, treeCount - first);
    const group = trees + usize(first) * TREE_BYTES;
    let end = startWalks(rows, count, group, walks, reached);
    while (end > walks) end = stepWalks(walks, end, dense, rowWidth, splits, sets, reached);
    for (let tree = 0; tree < count; tree++) {
      const own = reached + (usize(tree << ROW_BITS) << 2);
      addLeaves(rows, own, group + usize(tree) * TREE_BYTES, leaves, margins, width);
    }
  }
}

function startWalks(rows: i32, count: i32, trees: usize, walks: usize, reached: usize): usize {
  let end = walks;
  for (let tree = 0; tree < count; tree++) {
    const root = load<i32>(trees + usize(tree) * TREE_BYTES);
    for (let walk = tree << ROW_BITS, last = walk + rows; walk < last; walk++)
      end = note(walk, root, end, reached);
  }
  return end;
}

/** Gives the end of the walks that have yet to reach a leaf. */
function stepWalks(
  walks: usize,
  end: usize,
  dense: usize,
  rowWidth: i32,
  splits: usize,
  sets: usize,
  reached: usize,
): usize {
  let kept = walks;
  for (let at = walks; at < end; at += 8) {
    const walk = load<i32>(at);
    const split = splits + usize(load<i32>(at, 4)) * SPLIT_BYTES;
    const threshold = load<f64>(split);
    const value = doubleAt(dense, (walk & ROW_MASK) * rowWidth + load<i32>(split, 16));
    let side = i32(value > threshold);
    if (Number.isNaN(value + threshold)) {
      const special = load<i32>(split, 20);
      side = Number.isNaN(threshold) ? sideOfCategory(sets + (usize(special) << 2), value) : special;
    }
    kept = note(walk, load<i32>(split + (usize(side) << 2), 8), kept, reached);
  }
  return kept;
}

/** A walk that is at a leaf is written too, but the next takes its place. */
function note(walk: i32, node: i32, end: usize, reached: usize): usize {
  setInt(reached, walk, node);
  store<i32>(end, walk);
  store<i32>(end, node, 4);
  return end + (usize(node >= 0) << 3);
}

function sideOfCategory(set: usize, value: f64): i32 {
  if (!(value >= 0 && value < f64(intAt(set, 0))) || value !== floor(value)) return intAt(set, 1);
  const category = i32(value);
  const word = min(category >> 5, intAt(set, 2));
  return ~(intAt(set, 3 + word) >> category) & 1;
}

function addLeaves(rows: i32, reached: usize, tree: usize, leaves: usize, margins: usize, width: i32): void {
  const firstMargin = load<i32>(tree, 4);
  const count = load<i32>(tree, 8);
  for (let k = 0; k < count; k++) {
    for (let row = 0; row < rows; row++)
      addTo(margins, row * width + firstMargin + k, doubleAt(leaves, ~intAt(reached, row) + k));
  }
}

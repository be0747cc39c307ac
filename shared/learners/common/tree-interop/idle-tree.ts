import type { Tree } from '../../../ml/trees/ensemble.ts';

/** Adds nothing. Neither Spark nor ONNX takes an ensemble without trees. */
export const IDLE_TREE: Tree = {
  features: [],
  tests: [],
  left: [],
  right: [],
  margin: 0,
  leaves: [0],
  covers: [1],
};

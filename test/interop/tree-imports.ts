// What to expect of the tree models that test/spark/tree_interop.py has Spark save.
import { expect } from 'vitest';
import { expectClose } from '../learners/common.ts';
import { USUAL_ROWS } from './synthetic.ts';

export const TREE_ROWS = USUAL_ROWS.slice(0, 25);

/** The learner that each becomes. */
export const SPARKS_SIX = {
  'tree-classifier': 'DecisionTreeClassifier',
  'tree-regressor': 'DecisionTreeRegressor',
  classic: 'RandomForestClassifier',
  'forest-regressor': 'RandomForestRegressor',
  'gbt-classifier': 'GBTClassifier',
  'gbt-regressor': 'GBTRegressor',
};
export const TREE_IMPORTS = { ...SPARKS_SIX, stacked: 'BlendClassifier' };

/** As Spark and ONNX give them: a class by its index. */
export function indexedAnswers(predictor, rows) {
  const { classes, predictions } = predictor.predict(rows);
  return predictions.map((answer) => ({
    ...(classes && { predictedLabel: String(answer.prediction) }),
    ...answer,
    ...(classes && { prediction: classes.indexOf(answer.prediction) }),
  }));
}

/** In all the columns that `theirs` have. */
export function expectSameAnswers(predictor, rows, theirs) {
  expect(theirs.error).toBeUndefined();
  const keys = Object.keys(theirs.rows[0]);
  expect(keys).toContain('prediction');
  const ours = indexedAnswers(predictor, rows).map((answer) =>
    Object.fromEntries(keys.map((key) => [key, answer[key]])),
  );
  expectClose(ours, theirs.rows, 1e-9);
}

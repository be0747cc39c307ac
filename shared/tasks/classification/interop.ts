import type { TaskInterop } from '../task.ts';
import type { Classes } from './target.ts';

const CLASS_COLUMN = 'predictedLabel';

export const interop: TaskInterop<Classes> = {
  importTarget(count, labels) {
    const classes = labels?.length === count ? labels : [...Array(count).keys()];
    return { task: 'classification', classes, positive: count - 1 };
  },

  /** Spark's prediction is an index. Where that is not the class itself, a further column names it. */
  sparkStages({ classes }, columns, afterStages, claim) {
    const names = classes.map(String);
    const given = afterStages.flatMap(({ type, params }) => (type === 'IndexToString' ? params : []));
    const isNamed =
      classes.every((value, index) => value === index) ||
      given.some(({ labels }) => names.every((name, index) => name === labels?.[index]));
    return [...given, ...(isNamed ? [] : [{ outputCol: CLASS_COLUMN, labels: names }])].map((params) => ({
      className: 'feature.IndexToString',
      params: { ...params, inputCol: columns.prediction, outputCol: claim(params.outputCol) },
    }));
  },
};

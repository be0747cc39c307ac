// From the label's values to the classes.

import type { LabelValue } from '../../data/prepare/labels.ts';
import { isQuantityType } from '../../data/prepare/labels.ts';
import { nameKey } from '../../data/table/column.ts';
import type { Warning } from '../../errors.ts';
import { quote, UserError } from '../../errors.ts';
import { LIMITS } from '../../limits.ts';
import type { FittedStage } from '../../stages/stage.ts';
import { sum } from '../../sum.ts';
import { counted, labelName } from '../../words.ts';
import type { LabelFacts } from '../task-training.ts';
import { numbersAsText } from '../text-label.ts';
import type { Classes } from './target.ts';

const LISTED_CLASSES = 10;

export function classesOf(label: LabelFacts): Classes {
  const { train, test, hasTestFiles, options } = label;
  if (!train.counts || !test.counts) {
    throw new UserError(
      'too-many-classes',
      `The label has more than ${LIMITS.labelValues} different values, too many for classes. ${againstManyClasses(label)}`,
    );
  }
  const classes = [...train.counts.keys()].sort((a, b) => (a < b ? -1 : 1));
  if (classes.length < 2) {
    throw new UserError(
      'single-class',
      `Every training row has the label ${labelName(classes[0])}, and a classifier needs two classes. Check the label and the filters, or add data.`,
    );
  }
  const tested = [...test.counts.keys()].sort();
  // Test rows whose label training never saw are left out, and then none would be left.
  if (hasTestFiles && !classes.some((value) => tested.includes(value))) {
    throw new UserError(
      'unseen-classes',
      `No test row has a label that training saw. The training labels are ${listClasses(classes)}; the test labels are ${listClasses(tested)}. Write them alike in the files, or make label an expression that gives the same for both.`,
    );
  }
  return { task: 'classification', classes, positive: positiveIndex(classes, options.positive) };
}

function againstManyClasses(label: LabelFacts): string {
  const asQuantity = 'To predict a quantity, set task: regression, or name a learner for it,';
  if (isQuantityType(label.type))
    return `${asQuantity} and remove any key that is for classes. Or make the label a condition, such as \`price > 100\`.`;
  const text = numbersAsText(label);
  if (text) return `It ${text.cause}. ${asQuantity} and set ${text.fix}.`;
  return 'Make the label a condition, or an expression that has fewer values.';
}

/** Where a StringIndexer makes the label column, classes are numbered as it numbers them, as in Spark. */
export function inIndexerOrder(
  target: Classes,
  stages: readonly FittedStage[],
  labelCol: string,
  options: LabelFacts['options'],
): Classes {
  const known = new Set(target.classes);
  for (const stage of stages) {
    if (stage.type !== 'StringIndexer') continue;
    const { outputCol = '', outputCols = [outputCol] } = stage.params;
    const labels = stage.state.labelsArray[outputCols.map(nameKey).indexOf(nameKey(labelCol))] ?? [];
    const values: LabelValue[] = typeof target.classes[0] === 'string' ? labels : labels.map(numericClass);
    const classes = values.filter((value) => known.has(value));
    if (classes.length === known.size)
      return { ...target, classes, positive: positiveIndex(classes, options.positive) };
  }
  return target;
}

export function unseenClassWarnings({ test }: LabelFacts, { classes }: Classes): Warning[] {
  const unseen = [...(test.counts ?? [])].filter(([value]) => !classes.includes(value));
  if (unseen.length === 0) return [];
  const message = `The metrics leave out ${counted(sum(unseen.map(([, rows]) => rows)), 'test row')} whose label no training row has, such as ${labelName(unseen[0][0])}. Check its spelling, or add training rows of that class.`;
  return [{ code: 'unseen-classes', message }];
}

export function listClasses(classes: readonly LabelValue[], most = LISTED_CLASSES): string {
  return classes.slice(0, most).map(labelName).join(', ') + (classes.length > most ? ', …' : '');
}

/** By default the last class. */
function positiveIndex(classes: readonly LabelValue[], positive: unknown): number {
  if (positive === undefined) return classes.length - 1;
  const wanted = String(positive);
  const value = typeof classes[0] === 'number' ? numericClass(wanted) : wanted;
  const index = classes.indexOf(value);
  if (index >= 0) return index;
  throw new UserError(
    'bad-positive',
    `positive is ${quote(wanted)}, which no training row has. Choose one of the classes: ${listClasses(classes)}.`,
  );
}

/** The class that a boolean or a number has, given as text. */
function numericClass(text: string): number {
  if (/^(true|false)$/i.test(text)) return Number(text.toLowerCase() === 'true');
  return text.trim() === '' ? Number.NaN : Number(text);
}

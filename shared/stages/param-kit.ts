// What stages, learners and tasks build their schemas from. It is handed to them, so that scoring loads no zod.
import * as z from 'zod';
import { toJsonNumber } from '../data/table/stored-vector.ts';
import { UserError } from '../errors.ts';

const columnName = z.string().min(1);
const columnNames = z.array(columnName).min(1);
const handleInvalid = z.enum(['error', 'skip', 'keep']).optional();
const relativeError = z.number().min(0).max(1).default(0.001);
const labelOrder = z
  .enum(['frequencyDesc', 'frequencyAsc', 'alphabetDesc', 'alphabetAsc'])
  .default('frequencyDesc');

/** YAML's `.inf` and `.nan` become the text that JSON needs for them. */
const anyNumber = z.preprocess(
  (value) => (typeof value === 'number' ? toJsonNumber(value) : value),
  z.union([z.number(), z.enum(['Infinity', '-Infinity', 'NaN'])], 'Expected a number, .inf, -.inf or .nan'),
);

const oneColumn = { inputCol: columnName, outputCol: columnName };

/** Goes with `.superRefine(checkColumnPairs)`. */
const oneOrMoreColumns = {
  inputCol: columnName.optional(),
  outputCol: columnName.optional(),
  inputCols: columnNames.optional(),
  outputCols: columnNames.optional(),
};

/** Text in a language of its own, so that its faults show when the pipeline is saved. */
function parsedBy(parse: (text: string) => unknown) {
  return z.string().superRefine((text, context) => {
    try {
      parse(text);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      context.addIssue({ code: 'custom', message: error.message });
    }
  });
}

export const PARAM_KIT = {
  // By name: handing on the namespace would bundle all of zod, with its locales.
  z: {
    array: z.array,
    boolean: z.boolean,
    enum: z.enum,
    int: z.int,
    literal: z.literal,
    number: z.number,
    strictObject: z.strictObject,
    string: z.string,
    union: z.union,
  },
  columnName,
  columnNames,
  handleInvalid,
  relativeError,
  labelOrder,
  anyNumber,
  oneColumn,
  oneOrMoreColumns,
  parsedBy,
};

export type ParamKit = typeof PARAM_KIT;
export type LabelOrder = z.output<typeof labelOrder>;

import { NULL_CODE } from '../../table/column.ts';
import { MICROS_PER_SECOND, stringColumn } from '../../table/values.ts';
import { coerce, coerceNumeric, convert } from '../engine/convert.ts';
import { floorDivide, truncateDivide } from '../engine/loops.ts';
import { mapCells } from '../engine/map-cells.ts';
import { loopNumbers } from '../engine/map-numbers.ts';
import { asNumbers, constant, type Node, strictOperation } from '../engine/node.ts';
import { isNumeric, isTime, typeError } from '../types.ts';
import { compileTimeFormat } from '../values/format-time.ts';
import { floorMod } from '../values/integers.ts';
import { compileTimeReader } from '../values/read-time.ts';
import { validTimestamp } from '../values/time-text.ts';
import { type Family, literalText, numeric, type SqlFunction, textOf } from './definition.ts';

const DEFAULT_PATTERN = 'yyyy-MM-dd HH:mm:ss';
const patternOf = (node: Node | undefined): string => (node ? textOf(node) : DEFAULT_PATTERN);

const MAX_PERIOD = 7 * 24;

/** Formats each distinct day, hour, minute or second once, as the pattern needs. */
function formatTime(timestamp: Node, pattern: string): Node {
  const { step, period = Infinity, format } = compileTimeFormat(pattern);
  if (period > MAX_PERIOD) {
    const steps = loopNumbers('long', [timestamp, constant('long', step)], floorDivide);
    return mapCells('string', [steps], ([count]) => format(Number(count) * step));
  }
  const { codes: codeOfStep, dictionary } = stringColumn(
    Array.from({ length: period }, (_, steps) => format(steps * step)),
  );
  return strictOperation('string', [timestamp], ([column], out) => {
    const { values, nulls } = asNumbers(column);
    const codes = cycleCodes(values, step, codeOfStep);
    if (nulls) for (let row = 0; row < codes.length; row++) if (nulls[row] === 1) codes[row] = NULL_CODE;
    // What follows may work on every entry, which a lone row shouldn't pay for.
    if (out.length === 1) return stringColumn([codes[0] === NULL_CODE ? null : dictionary.get(codes[0])]);
    return { type: 'string', codes, dictionary };
  });
}

function cycleCodes(micros: Float64Array, step: number, codeOfStep: Int32Array): Int32Array {
  const codes = new Int32Array(micros.length);
  for (let row = 0; row < codes.length; row++) {
    codes[row] = codeOfStep[floorMod(Math.floor(micros[row] / step), codeOfStep.length) | 0];
  }
  return codes;
}

function readTime(value: Node, pattern: string, name: string): Node {
  if (isTime(value.type)) return convert(value, 'timestamp');
  const read = compileTimeReader(pattern);
  return mapCells('timestamp', [coerce(value, 'string', `argument 1 of ${name}`)], ([text]) =>
    read(String(text)),
  );
}

function reading(type: 'date' | 'timestamp'): SqlFunction {
  const build = ([value, pattern]: readonly Node[], name: string): Node => {
    if (pattern) return convert(readTime(value, textOf(pattern), name), type);
    return convert(type === 'date' && !isTime(value.type) ? convert(value, 'string') : value, type);
  };
  return { arity: [1, 2], check: literalText(1, compileTimeReader), build };
}

const unixTimestamp: SqlFunction = {
  arity: [1, 2],
  check: literalText(1, compileTimeReader),
  build([value, pattern], name) {
    if (isNumeric(value.type))
      throw typeError(`${name} takes a timestamp or text. To read seconds, use timestamp_seconds`);
    const instant = readTime(value, patternOf(pattern), name);
    return loopNumbers('long', [instant, constant('long', MICROS_PER_SECOND)], truncateDivide);
  },
};

const fromUnits = (micros: number) =>
  numeric(['long'], 'timestamp', (count) => validTimestamp(count * micros));
const toUnits = (micros: number) => numeric(['timestamp'], 'long', (instant) => Math.floor(instant / micros));

export const dateFormats: Family = {
  date_format: {
    arity: [2, 2],
    check: literalText(1, compileTimeFormat),
    build: ([value, pattern], name) =>
      formatTime(coerce(value, 'timestamp', `argument 1 of ${name}`), textOf(pattern)),
  },
  from_unixtime: {
    arity: [1, 2],
    check: literalText(1, compileTimeFormat),
    build: ([seconds, pattern], name) =>
      formatTime(fromUnits(MICROS_PER_SECOND).build([seconds], name), patternOf(pattern)),
  },
  to_date: reading('date'),
  to_timestamp: reading('timestamp'),
  try_to_date: reading('date'),
  try_to_timestamp: reading('timestamp'),
  unix_timestamp: unixTimestamp,
  to_unix_timestamp: unixTimestamp,
  timestamp_seconds: {
    arity: [1, 1],
    build: ([seconds], name) => convert(coerceNumeric(seconds, `the argument of ${name}`), 'timestamp'),
  },
  timestamp_millis: fromUnits(1000),
  timestamp_micros: fromUnits(1),
  unix_seconds: toUnits(MICROS_PER_SECOND),
  unix_millis: toUnits(1000),
  unix_micros: toUnits(1),
  unix_date: numeric(['date'], 'int', (days) => days),
};

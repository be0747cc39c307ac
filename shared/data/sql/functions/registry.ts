import { quote, UserError } from '../../../errors.ts';
import { nearestName } from '../../../suggest.ts';
import type { Call } from '../expression.ts';
import { arithmetic } from './arithmetic.ts';
import { comparisons } from './comparisons.ts';
import { conditionals } from './conditionals.ts';
import { dateArithmetic } from './date-arithmetic.ts';
import { dateFormats } from './date-formats.ts';
import { dateParts } from './date-parts.ts';
import { argumentError, type SqlFunction } from './definition.ts';
import { logic } from './logic.ts';
import { maths } from './maths.ts';
import { patterns } from './patterns.ts';
import { strings } from './strings.ts';

export const FUNCTIONS: ReadonlyMap<string, SqlFunction> = new Map(
  [
    arithmetic,
    comparisons,
    logic,
    conditionals,
    maths,
    strings,
    patterns,
    dateParts,
    dateArithmetic,
    dateFormats,
  ].flatMap((family) => Object.entries(family)),
);

const AGGREGATE =
  /^(count(_if)?|sum|avg|mean|median|mode|(min|max)(_by)?|(first|last)(_value)?|std|stddev.*|var(iance|_pop|_samp)|corr|collect_.+|(approx_)?percentile.*|approx_count_distinct)$/;
const WINDOW = /^(row_number|(dense_|percent_)?rank|ntile|lag|lead|cume_dist|nth_value)$/;
const RANDOM = /^(randn?|random|uuid|monotonically_increasing_id)$/;

export function findFunction(name: string): SqlFunction {
  const found = FUNCTIONS.get(name);
  if (found) return found;
  throw new UserError('sql-function', `The SQL function ${quote(name)} is not supported${whyNot(name)}`);
}

function whyNot(name: string): string {
  if (name === 'min' || name === 'max') return ': it is an aggregate. Within a row, use least or greatest.';
  if (AGGREGATE.test(name)) return ': it is an aggregate, and SQL sees one row at a time.';
  if (WINDOW.test(name)) return ': it is a window function, and SQL sees one row at a time.';
  if (RANDOM.test(name))
    return ': training and prediction would get different values. To draw rows, use sample.';
  const names = [...FUNCTIONS.keys(), 'cast', 'try_cast'].filter((known) => /^\w/.test(known));
  const nearest = nearestName(name, names);
  return nearest ? `. Did you mean ${nearest}?` : '. docs/sql.md lists those that are.';
}

export function checkCall(call: Call): void {
  const { arity, check } = findFunction(call.name);
  const [min, max] = arity;
  if (call.args.length < min || call.args.length > max) {
    const count = max === Infinity ? `at least ${min}` : min === max ? min : `${min} to ${max}`;
    throw argumentError(
      `${call.name} takes ${count} argument${String(count).endsWith('1') ? '' : 's'}, not ${call.args.length}`,
    );
  }
  check?.(call);
}

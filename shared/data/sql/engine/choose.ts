import { NULL_CODE, type NumberColumn, type StringColumn } from '../../table/column.ts';
import { Dictionary } from '../../table/dictionary.ts';
import { commonType } from '../types.ts';
import { coerce, convert } from './convert.ts';
import {
  asNumbers,
  asStrings,
  constant,
  constantValue,
  type Node,
  numbers,
  operation,
  rowMask,
} from './node.ts';

/** The result that goes with the first true condition; there is one more result, for when none is. */
export function choose(conditions: readonly Node[], results: readonly Node[], what: string): Node {
  const type = commonType(
    results.map((result) => result.type),
    what,
  );
  const tests = conditions.map((condition) => coerce(condition, 'boolean', `the condition of ${what}`));
  const options = results.map((result) => convert(result, type));
  // Folding the branches one by one, from the last, keeps only one of them in memory.
  const fold = (values: readonly Node[]) =>
    tests.reduceRight((later, test, i) => preferWhere(test, values[i], later), values[tests.length]);
  if (type !== 'string') return { ...fold(options), isLiteral: false };
  const choice = fold(options.map((_, index) => constant('int', index)));
  const chosen = constantValue(choice);
  if (typeof chosen === 'number') return options[chosen];
  return operation(type, [choice, ...options], ([choices, ...columns]) =>
    pickStrings(asNumbers(choices).values, columns.map(asStrings)),
  );
}

function preferWhere(condition: Node, preferred: Node, other: Node): Node {
  return operation(other.type, [other, condition, preferred], (columns, out) =>
    pickNumbers(asNumbers(columns[1]), asNumbers(columns[2]), asNumbers(columns[0]), out),
  );
}

// Indexing a pair, where a branch on the data would be mispredicted half the time.
const pair = new Float64Array(2);

function pickNumbers(
  condition: NumberColumn,
  yes: NumberColumn,
  no: NumberColumn,
  out: Float64Array,
): NumberColumn {
  const { values: tests, nulls: unknown } = condition;
  const [a, b] = [yes.values, no.values];
  const nulls = yes.nulls || no.nulls ? new Uint8Array(out.length) : undefined;
  for (let row = 0, t = rowMask(tests), x = rowMask(a), y = rowMask(b); row < out.length; row++) {
    const holds = tests[row & t] & (unknown ? unknown[row & t] ^ 1 : 1);
    pair[0] = b[row & y];
    pair[1] = a[row & x];
    out[row] = pair[holds];
    if (nulls) nulls[row] = (holds ? yes.nulls?.[row & x] : no.nulls?.[row & y]) ?? 0;
  }
  return numbers(out, nulls?.includes(1) ? nulls : undefined);
}

function pickStrings(choices: Float64Array, options: readonly StringColumn[]): StringColumn {
  const codes = new Int32Array(choices.length);
  const entries: string[] = [];
  const renumbered: number[][] = [];
  for (let row = 0; row < codes.length; row++) {
    const choice = choices[row] | 0;
    const option = options[choice];
    const code = option.codes[row & rowMask(option.codes)];
    if (code === NULL_CODE) codes[row] = NULL_CODE;
    else {
      renumbered[choice] ??= [];
      renumbered[choice][code] ??= entries.push(option.dictionary.get(code)) - 1;
      codes[row] = renumbered[choice][code];
    }
  }
  return { type: 'string', codes, dictionary: Dictionary.ofStrings(entries) };
}

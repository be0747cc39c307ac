import { choose } from '../engine/choose.ts';
import { coerce } from '../engine/convert.ts';
import { mapNumbers } from '../engine/map-numbers.ts';
import { constant, type Node } from '../engine/node.ts';
import { equal } from './comparisons.ts';
import type { Family } from './definition.ts';
import { and, isNull, not } from './logic.ts';

const ZERO = constant('int', 0);

function coalesce(args: readonly Node[], name: string): Node {
  return choose(
    args.slice(0, -1).map((arg) => not(isNull(arg))),
    args,
    name,
  );
}

const nullIf = ([a, b]: readonly Node[], name: string): Node =>
  choose([equal(a, b, '=')], [constant(a.type, null), a], name);

const floating = (node: Node, name: string): Node =>
  node.type === 'float' ? node : coerce(node, 'double', `an argument of ${name}`);

const isNan = (node: Node): Node =>
  and(
    not(isNull(node)),
    mapNumbers('boolean', [node], (x) => +Number.isNaN(x)),
  );

export const conditionals: Family = {
  if: { arity: [3, 3], build: ([condition, ...results], name) => choose([condition], results, name) },
  coalesce: { arity: [1, Infinity], build: coalesce },
  nvl: { arity: [2, 2], build: coalesce },
  ifnull: { arity: [2, 2], build: coalesce },
  nvl2: {
    arity: [3, 3],
    build: ([tested, ...results], name) => choose([not(isNull(tested))], results, name),
  },
  nullif: { arity: [2, 2], build: nullIf },
  nullifzero: { arity: [1, 1], build: ([arg], name) => nullIf([arg, ZERO], name) },
  zeroifnull: { arity: [1, 1], build: ([arg], name) => coalesce([arg, ZERO], name) },
  isnan: { arity: [1, 1], build: ([arg], name) => isNan(floating(arg, name)) },
  nanvl: {
    arity: [2, 2],
    build: (args, name) => {
      const [value, fallback] = args.map((arg) => floating(arg, name));
      return choose([isNan(value)], [fallback, value], name);
    },
  },
};

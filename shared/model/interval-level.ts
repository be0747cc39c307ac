import { quote, UserError } from '../errors.ts';

const DECIMAL = /^\d*\.?\d+(e-?\d+)?$/i;

/** The share of labels that a prediction interval is to hold, from a query, a flag or a program. */
export function intervalLevel(given: unknown): number {
  const level = typeof given === 'string' && DECIMAL.test(given) ? Number(given) : given;
  if (typeof level === 'number' && level > 0 && level < 1) return level;
  const message = `interval is ${quote(String(given))}. Give a level between 0 and 1, such as 0.9 for 90%.`;
  throw new UserError('bad-request', message);
}

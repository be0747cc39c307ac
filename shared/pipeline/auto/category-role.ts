import { LIMITS } from '../../limits.ts';
import { FEWEST_IDS } from './identifiers.ts';
import { type Context, leftOut, type Role } from './role.ts';

/** A category in fewer training rows than this is pooled with the other rare ones. */
export const MIN_FREQUENCY = 3;
export const MAX_CATEGORIES = 10_000;

/** How often each distinct value occurs in the sample. */
export type Counts = readonly number[];

const total = (counts: Counts) => counts.reduce((sum, count) => sum + count, 0);

/** The share of rows whose value occurs once, which is also the chance that the next row's is new. */
export const novelty = (counts: Counts) => counts.filter((count) => count === 1).length / total(counts);

/** Whether the values of all the rows would outnumber what an indexer can count. */
export function overflows(counts: Counts, sampleRate: number): boolean {
  const share = novelty(counts);
  return share > 0.1 && (share * total(counts)) / sampleRate > LIMITS.categories;
}

export function isIdentifier(counts: Counts, sampleRate: number): boolean {
  return counts.length >= FEWEST_IDS && (novelty(counts) > 0.5 || overflows(counts, sampleRate));
}

export const identifierRole = () => leftOut('an id, as its values seldom repeat');

export function categoryRole(counts: Counts, { sql, labels, mostCategories = Infinity }: Context): Role {
  const missing = labels.length - total(counts);
  // Where no category is rare, a new one is worth a warning, which pooling would silence.
  const pooled =
    counts.length + Math.sign(missing) >= mostCategories ||
    [...counts, missing].some((count) => count > 0 && count < MIN_FREQUENCY);
  const remarks = [pooled && 'rare ones pooled', missing > 0 && 'missing is one more'];
  return {
    reason: [
      `a category with ${counts.length} value${counts.length === 1 ? '' : 's'}`,
      ...remarks.filter(Boolean),
    ].join('; '),
    features: [{ as: 'category', pooled, sql: missing > 0 ? `coalesce(string(${sql}), '(missing)')` : sql }],
  };
}

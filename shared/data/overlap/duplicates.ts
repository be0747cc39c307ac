// Whether test rows repeat training rows far beyond chance. How often rows repeat by chance can't be told from their
// columns, which may depend on one another, so each test asks only what holds for independent rows of any kind.

import type { Warning } from '../../errors.ts';
import { ratio } from '../../statistics.ts';
import { sum } from '../../sum.ts';
import { DUPLICATE_ROWS } from '../../warning-codes.ts';
import { percent } from '../../words.ts';
import type { Table } from '../table/table.ts';
import { addRows, type Grouping, type Groups, groupRows, pairsOf } from './groups.ts';
import { fileCode, type KeySample } from './key-sample.ts';
import { keyColumns, rowKeys } from './row-keys.ts';

/** Of the test rows. Fewer copies hardly move a metric. */
const SMALLEST_SHARE = 0.05;
/**
 * Copies keep their label, but for corrections; the rows of a panel or a designed experiment need not. These are
 * shares of the disagreement between any two rows.
 */
const MOST_DISAGREEMENT = { usual: 0.35, ofWholeRowsAcrossFiles: 0.7 };
/** Columns tell rows apart if, were they independent, a row would have fewer matches than this. */
const MOST_CHANCE_MATCHES = 0.25;
/** Many rows with fewer keys than this are a table of few values. */
const FEWEST_KEYS = 200;
const FEWEST_SCATTERED_GROUPS = 20;
const FILES_NAMED = 8;

export interface DuplicateEvidence {
  /** One for each of `rowKeys`. */
  samples: readonly KeySample[];
  /** Some training rows, with the columns of which the keys are made. */
  table: Table;
  /** Training and test rows together. */
  rows: number;
  files: readonly { role: string; relativePath: string }[];
}

interface Finding {
  /** Of the test rows. */
  share: number;
  copies: Groups[];
}

export function duplicateWarnings(evidence: DuplicateEvidence): Warning[] {
  const groupings = evidence.samples.map(groupRows);
  const findings = keyColumns(evidence.table.names).map((columns, at) => {
    let isDistinctive: boolean | undefined;
    return regularCopies(
      groupings[at],
      at === 0,
      () => (isDistinctive ??= tellsRowsApart(columns, evidence)),
    );
  });
  const scattered = scatteredCopies(groupings);
  if (scattered && scattered.share > findings[0].share) findings[0] = scattered;
  // A key of fewer columns also has more repeats by chance, so it must find far more to be the one reported.
  const found = findings.reduce((best, one) => (one.share > 2 * best.share ? one : best));
  if (found.share === 0) return [];
  const message =
    `About ${percent(Math.round(100 * found.share) / 100)} of the test rows repeat a training row` +
    `${found === findings[0] ? '' : ' but for some values'}, which is far beyond chance and makes the test metrics ` +
    `too good. The copies are in ${nameFiles(found.copies, evidence.files)}. Keep one copy of each row; ` +
    'blobfit push --replace replaces the data in the app.';
  return [{ code: DUPLICATE_ROWS, message }];
}

/** What copying a file, or a part of one, leaves. */
function regularCopies(grouping: Grouping, isWholeRow: boolean, isDistinctive: () => boolean): Finding {
  const { bySize, allKeys } = grouping;
  const found: Finding = { share: 0, copies: [] };
  const allTestRows = sum(bySize.map(({ testRows }) => testRows));
  let testRows = bySize[1].testRows;
  for (const groups of bySize.slice(2, -1)) {
    // Larger groups may repeat by chance and hold most of the rows, so they are not counted against these.
    testRows += groups.testRows;
    if (groups.repeats === 0) continue;
    const matters = (excess: number) => groups.repeats * excess >= SMALLEST_SHARE * groups.count * testRows;
    const disagreement = disagreementOf([groups], grouping);
    const agree = disagreement <= MOST_DISAGREEMENT.usual;
    const areCopies =
      (matters(excessAcrossFiles(groups)) &&
        (agree ||
          (isWholeRow && disagreement <= MOST_DISAGREEMENT.ofWholeRowsAcrossFiles && isDistinctive()))) ||
      (matters(excessOfSize(groups.size, bySize)) &&
        agree &&
        (groups.size <= 3 || allKeys >= FEWEST_KEYS) &&
        isDistinctive());
    if (areCopies) found.copies.push(groups);
  }
  if (found.copies.length > 0) found.share = sum(bySize.map(({ repeats }) => repeats)) / allTestRows;
  return found;
}

/**
 * What resampling or a join leaves. Where rows are equal by chance, many more are equal but for one band of columns.
 * Copies have no such near misses.
 */
function scatteredCopies([whole, ...partial]: readonly Grouping[]): Finding | undefined {
  const copies = whole.bySize.slice(2, -1).filter(({ count }) => count > 0);
  const share = ratio(
    sum(copies.map(({ repeats }) => repeats)),
    sum(whole.bySize.map(({ testRows }) => testRows)),
  );
  const repeatedKeys = sum(copies.map(({ count }) => count));
  const areCopies =
    share >= SMALLEST_SHARE &&
    whole.allKeys >= FEWEST_KEYS &&
    repeatedKeys >= FEWEST_SCATTERED_GROUPS &&
    disagreementOf(copies, whole) <= MOST_DISAGREEMENT.usual &&
    partial.length > 0 &&
    partial.every(({ allKeys }) => 1 - allKeys / whole.allKeys < repeatedKeys / whole.keys / 4);
  return areCopies ? { share, copies } : undefined;
}

/** 1 where rows of one group disagree as often as any two. */
function disagreementOf(all: readonly Groups[], { chanceDisagreement }: Grouping): number {
  const byChance = chanceDisagreement * sum(all.map(({ size, count }) => count * pairsOf(size)));
  return byChance === 0 ? 1 : sum(all.map(({ disagreements }) => disagreements)) / byChance;
}

/** Four standard deviations from a Poisson count. */
const atMost = (count: number) => (Math.sqrt(count) + 2) ** 2;
const atLeast = (count: number) => Math.max(0, Math.sqrt(count) - 2) ** 2;

/**
 * Independent rows make the sizes of groups a mixture of Poisson counts, so size! × count is log-convex: many pairs
 * come with many triples. Copying makes a peak at one size.
 */
function excessOfSize(size: number, bySize: readonly Groups[]): number {
  const [fewer, own, more] = bySize.slice(size - 1, size + 2).map(({ count }) => count);
  const chance = Math.sqrt(((size + 1) / size) * atMost(fewer) * atMost(more));
  return atLeast(own) > chance ? own - Math.sqrt(((size + 1) / size) * fewer * more) : 0;
}

/** Rows that repeat by chance do so within a file as readily as across files. */
function excessAcrossFiles({ size, count, spread, rowsByFile }: Groups): number {
  if (spread === 0) return 0;
  // apart[n] is the chance that n rows all come from different files.
  const apart = Array.from({ length: size + 1 }, (_, rows) => Number(rows === 0));
  for (const rows of rowsByFile.values())
    for (let n = size; n > 0; n--) apart[n] += (n * apart[n - 1] * rows) / (size * count);
  const odds = apart[size] / (1 - apart[size]);
  return atLeast(spread) > 2 * odds * atMost(count - spread) ? spread - odds * (count - spread) : 0;
}

/** A grid of few values, such as a designed experiment's, has each cell a fixed number of times without any copying. */
function tellsRowsApart(columns: readonly string[], { table, rows }: DuplicateEvidence): boolean {
  const rowByKey = new Map(Array.from(rowKeys(table)[0], (key, row) => [key, row]));
  let matches = rows;
  for (const name of columns) {
    const [hashes] = rowKeys(table.keep([name]));
    const counts = new Map<number, number>();
    for (const row of rowByKey.values()) addRows(counts, hashes[row], 1);
    matches *= ratio(sum([...counts.values()].map(pairsOf)), pairsOf(rowByKey.size));
    if (matches < MOST_CHANCE_MATCHES) return true;
  }
  return false;
}

function nameFiles(copies: readonly Groups[], files: DuplicateEvidence['files']): string {
  const rows = new Map<number, number>();
  for (const { rowsByFile } of copies) for (const [file, count] of rowsByFile) addRows(rows, file, count);
  const ranked = files
    .map(({ role, relativePath }) => ({
      name: `${role === 'test' ? 'the test file ' : ''}${JSON.stringify(relativePath)}`,
      rows: rows.get(fileCode(role, relativePath)) ?? 0,
    }))
    .sort((a, b) => b.rows - a.rows);
  // Any file has a few matches by chance.
  const names = ranked.filter((file) => file.rows >= SMALLEST_SHARE * ranked[0].rows).map(({ name }) => name);
  const more = names.length > FILES_NAMED ? ` and ${names.length - FILES_NAMED} more` : '';
  return names.slice(0, FILES_NAMED).sort().join(', ') + more;
}

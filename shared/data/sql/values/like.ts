import { quote, UserError } from '../../../errors.ts';
import { characters } from './text.ts';

/** A run of a pattern between two %; null stands for _. */
type Segment = (string | null)[];

/** A LIKE pattern as a test. Each run takes its first match, which is always safe, so nothing backtracks. */
export function compileLike(pattern: string, escapeMark: string): (text: string) => boolean {
  const runs = splitRuns(pattern, escapeMark);
  const first = runs[0];
  const last = runs[runs.length - 1];
  const middle = runs.slice(1, -1);
  return (text) => {
    const all = characters(text);
    const matchesAt = (run: Segment, at: number) =>
      run.every((wanted, i) => wanted === null || wanted === all[at + i]);
    if (runs.length === 1) return all.length === first.length && matchesAt(first, 0);
    const end = all.length - last.length;
    let at = first.length;
    if (at > end || !matchesAt(first, 0) || !matchesAt(last, end)) return false;
    for (const run of middle) {
      for (; at + run.length <= end; at++) {
        if (run[0]) at = all.indexOf(run[0], at);
        if (at < 0) return false;
        if (matchesAt(run, at)) break;
      }
      at += run.length;
      if (at > end) return false;
    }
    return true;
  };
}

function splitRuns(pattern: string, escapeMark: string): Segment[] {
  const runs: Segment[] = [[]];
  const all = [...pattern];
  for (let at = 0; at < all.length; at++) {
    const run = runs[runs.length - 1];
    if (all[at] === escapeMark) {
      if (!['%', '_', escapeMark].includes(all[++at])) {
        throw new UserError(
          'sql-argument',
          `In the LIKE pattern ${quote(pattern)}, ${escapeMark} must be followed by %, _ or ${escapeMark}.`,
        );
      }
      run.push(all[at]);
    } else if (all[at] === '%') runs.push([]);
    else run.push(all[at] === '_' ? null : all[at]);
  }
  return runs;
}

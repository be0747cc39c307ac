import { expect, test } from 'vitest';
import { generatePatterns, resultsOf, TEXTS } from '../data/regex/cases.ts';
import { askPython } from '../support/python.ts';
import { record } from '../support/recorded.ts';

test("generated regular expressions match and split as Java's do", async () => {
  const java = await askPython('sql-regex.py', { patterns: generatePatterns(600), texts: TEXTS });
  record('regex', java.slice(0, 100));
  for (const answer of java) expect.soft(resultsOf(answer[0])).toEqual(answer);
});

// A unit test is one whose imports lead to no subprocess, and so to neither Azurite nor the built command. Nor does it
// drive the app's runs, read the public data, or fit dozens of models.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';

const NEEDS_MORE = /'node:child_process'|'esbuild'|\/in-process\.ts'|\breferenceFile\(/;
const MANY_FITS = /^test\/learners\/.*(parity|scale|selection|solver|tune)\.test\.ts$/;
const IMPORT = /from '(\.[^']+\.[jt]s)'/g;

export function unitTests(except) {
  const files = readdirSync('test', { recursive: true }).map((file) => `test/${file.replaceAll('\\', '/')}`);
  const sources = new Map();
  return files.filter(
    (file) =>
      file.endsWith('.test.ts') && !except.test(file) && !MANY_FITS.test(file) && !needsMore(file, sources),
  );
}

function needsMore(test, sources) {
  const reached = new Set([test]);
  for (const file of reached) {
    if (!sources.has(file)) sources.set(file, readFileSync(file, 'utf8'));
    if (NEEDS_MORE.test(sources.get(file))) return true;
    for (const [, path] of sources.get(file).matchAll(IMPORT)) {
      const imported = posix.join(posix.dirname(file), path);
      if (/^(test|local|cli)\//.test(imported)) reached.add(imported);
    }
  }
  return false;
}

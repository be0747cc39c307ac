import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { ROOT } from './files.ts';

/** Runs a script of test/spark in the virtualenv, which takes a JSON question and gives a JSON answer. */
export async function askPython(script, question) {
  const folder = mkdtempSync(join(tmpdir(), 'blobfit-python-'));
  const python = process.env.BLOBFIT_PYTHON ?? join(ROOT, '.venv/bin/python');
  try {
    writeFileSync(join(folder, 'question.json'), JSON.stringify(question));
    await promisify(execFile)(python, [join(ROOT, 'test/spark', script)], {
      cwd: folder,
      maxBuffer: 2 ** 28,
    });
    return JSON.parse(readFileSync(join(folder, 'answer.json'), 'utf8'));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

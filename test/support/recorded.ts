import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { fixtureFile } from './files.ts';

/** With BLOBFIT_RECORD=1, keeps a reference's answer so that `npm test` can check against it without Java. */
export function record(name, answer) {
  if (!process.env.BLOBFIT_RECORD) return;
  mkdirSync(dirname(fixtureFile(`recorded/${name}.json`)), { recursive: true });
  writeFileSync(fixtureFile(`recorded/${name}.json`), `${JSON.stringify(answer)}\n`);
}

export const recorded = (name) => JSON.parse(readFileSync(fixtureFile(`recorded/${name}.json`), 'utf8'));

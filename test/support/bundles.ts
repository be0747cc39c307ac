// What the build noted of the files in dist/.
import { readFileSync } from 'node:fs';

const bundles = () => JSON.parse(readFileSync(new URL('../../.cache/bundles.json', import.meta.url), 'utf8'));

/** The source files that went into these, and what they import statically from outside dist/. */
export function contentsOf(files) {
  const all = bundles();
  return {
    sources: files.flatMap((file) => Object.keys(all[file].inputs)),
    imported: files
      .flatMap((file) => all[file].imports)
      .filter(({ kind, external }) => kind === 'import-statement' && external)
      .map(({ path }) => path),
  };
}

/** An entry and the chunks that load with it. */
export function loadedWith(entry) {
  const all = bundles();
  const loaded = new Set([entry]);
  for (const file of loaded)
    for (const { path, kind, external } of all[file].imports)
      if (kind === 'import-statement' && !external) loaded.add(path);
  return [...loaded];
}

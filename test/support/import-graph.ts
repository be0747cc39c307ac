// What is loaded at run time, which leaves out imports of types, so it asks the bundler. No folder is named: training
// code is whatever the flows' steps and the registries' entries load when they need it.
import { build } from 'esbuild';
import { ROOT } from './files.ts';

const REGISTRIES = ['shared/learners/registry.ts', 'shared/tasks/registry.ts'];
const FLOWS = 'shared/app/runs/operations.ts';

/** By file: what it imports, and how. A missing entry fails the build. */
export async function importGraph(entryPoints) {
  const options = {
    absWorkingDir: ROOT,
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
  };
  return (await build({ ...options, entryPoints, outdir: 'unused', write: false, metafile: true })).metafile
    .inputs;
}

/** The files and packages that these lead to by static imports, and by the dynamic ones that `follows` accepts. */
export function reachedFrom(graph, entries, follows = () => false) {
  const reached = new Set(entries);
  for (const file of reached)
    for (const { path, kind } of graph[file]?.imports ?? [])
      if (kind !== 'dynamic-import' || follows(path)) reached.add(path);
  return [...reached];
}

/** The files by which training, evaluation, reports and interop are entered. */
export async function trainingEntries() {
  const graph = await importGraph([FLOWS]);
  const lazyFrom = (files) =>
    files
      .flatMap((file) => graph[file]?.imports.filter(({ kind }) => kind === 'dynamic-import') ?? [])
      .map(({ path }) => path);
  const ofRegistries = lazyFrom(reachedFrom(graph, REGISTRIES));
  const flows = reachedFrom(graph, [FLOWS]).filter((file) =>
    graph[file]?.imports.some(({ path }) => path === FLOW_ENGINE),
  );
  return { ofRegistries, all: [...ofRegistries, ...lazyFrom(flows)] };
}

export const FLOW_ENGINE = 'shared/engine/flow/flow.ts';

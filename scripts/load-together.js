import { relative, resolve } from 'node:path';

/**
 * An esbuild plugin that keeps all that `entry` imports statically in one chunk, as Node pays for every file.
 * esbuild cuts a chunk for each set of dynamic imports that reach a module, unaware that the entry has loaded it
 * before any of them. So each dynamic import is made to reach the whole entry.
 */
export function startUpChunk(entry) {
  return {
    name: 'start-up-chunk',
    setup(build) {
      build.onResolve({ filter: /^\..*\.ts$/ }, ({ kind, path, resolveDir }) =>
        kind === 'dynamic-import'
          ? { path: relative('.', resolve(resolveDir, path)), namespace: 'lazy' }
          : undefined,
      );
      build.onLoad({ filter: /./, namespace: 'lazy' }, ({ path }) => ({
        contents: `import ${specifier(entry)}; export * from ${specifier(path)};`,
        resolveDir: '.',
      }));
    },
  };
}

const specifier = (path) => JSON.stringify(resolve(path));

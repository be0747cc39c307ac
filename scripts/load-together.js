import { relative, resolve, sep } from 'node:path';

/**
 * An esbuild plugin: a dynamic import of a file that `importedFile` matches also loads all of `modules`.
 * esbuild cuts a chunk for each set of dynamic imports that reach a file, even where all run in one process, and
 * Node pays for every chunk. What the same imports reach stays in one piece.
 */
export function loadTogether(modules, importedFile = /./) {
  return {
    name: 'load-together',
    setup(build) {
      build.onResolve({ filter: /^\..*\.ts$/ }, ({ kind, path, resolveDir }) => {
        if (kind !== 'dynamic-import') return undefined;
        const file = relative('.', resolve(resolveDir, path)).replaceAll(sep, '/');
        return importedFile.test(file) ? { path: file, namespace: 'together' } : undefined;
      });
      build.onLoad({ filter: /./, namespace: 'together' }, ({ path }) => ({
        contents: [...modules.map((file) => `import './${file}';`), `export * from './${path}';`].join('\n'),
        resolveDir: '.',
      }));
    },
  };
}

import { unsupported } from './load-app.ts';

export interface BlobPattern {
  container: string;
  /** What every matching name begins with. */
  prefix: string;
  match(blobName: string): Record<string, string> | undefined;
}

/** Compiles a trigger's path, such as `data/{name}.csv`. Parameters are greedy and take slashes too. */
export function compileBlobPattern(path: string): BlobPattern {
  const [container, ...folders] = path.split('/');
  if (!/^[a-z0-9-]{3,63}$/.test(container)) throw unsupported(`the container name in the blob path ${path}`);
  const parts = folders.join('/').split(/\{(\w+)\}/);
  const source = parts.map((part, index) => (index % 2 ? `(?<${part}>.*)` : part.replace(/\W/g, '\\$&')));
  const pattern = new RegExp(`^${source.join('') || '.*'}$`, 's');
  return {
    container,
    prefix: parts[0],
    match(blobName) {
      const found = pattern.exec(blobName);
      return found ? { ...found.groups } : undefined;
    },
  };
}

import picomatch from 'picomatch';
import { quote, UserError } from '../../errors.ts';
import { parentFolder } from './blob-store.ts';

const WILDCARD = /[*?[{]/;
// A glob becomes a backtracking expression, whose time is a power of the number of these.
const MAX_STARS_IN_NAME = 4;
const MAX_OPEN_CHOICES = 10;

/** The text before the first wildcard: all of the path, where it has none. */
export function fixedPrefix(path: string): string {
  return path.split(WILDCARD, 1)[0];
}

/** The folder that a path names or, for a glob, that its matches lie below. Empty, or ends in a slash. */
export function folderOf(path: string): string {
  const prefix = fixedPrefix(path);
  if (prefix !== path) return parentFolder(prefix);
  return path === '' || path.endsWith('/') ? path : `${path}/`;
}

/** Tests for the files that the path names, and those below the folders that it names. */
export function pathMatcher(path: string): (candidate: string) => boolean {
  const folder = folderOf(path);
  if (!WILDCARD.test(path)) return (candidate) => candidate === path || candidate.startsWith(folder);
  checkGlob(path);
  // These mean nothing in Hadoop's globs, but would pass through picomatch into its expression.
  const glob = path.slice(folder.length).replace(/[()|+"]/g, '\\$&');
  const patterns = glob.endsWith('/') ? [`${glob}**/*`] : [glob, `${glob}/**/*`];
  const matches = picomatch(patterns, {
    dot: true,
    nonegate: true,
    noextglob: true,
    posix: true,
    windows: false,
  });
  return (candidate) => candidate.startsWith(folder) && matches(candidate.slice(folder.length));
}

export function checkGlob(path: string): void {
  const count = (text: string, pattern: RegExp) => text.match(pattern)?.length ?? 0;
  const crowded = path.split('/').some((name) => count(name, /\*+/g) > MAX_STARS_IN_NAME);
  if (crowded || count(path, /\*+|\{/g) > MAX_OPEN_CHOICES) {
    throw new UserError(
      'bad-path',
      `The glob ${quote(path)} is too intricate. Use at most ${MAX_STARS_IN_NAME} * in one name, and ${MAX_OPEN_CHOICES} of * and {…} in all.`,
    );
  }
}

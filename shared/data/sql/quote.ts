import { isKeyword } from './syntax/keywords.ts';

/** A column name as SQL, in back quotes where it needs them. */
export function quoteName(name: string): string {
  return /^[A-Za-z_]\w*$/.test(name) && !isKeyword(name) ? name : `\`${name.replaceAll('`', '``')}\``;
}

const NAME_PART = /`((?:[^`]|``)*)`|[^.`]+/g;

/** The column that a parameter of Spark's means by `` `a.b` `` or `` a.`b c` ``. Any other name is itself. */
export function unquoteName(name: string): string {
  const parts = [...name.matchAll(NAME_PART)];
  if (parts.map(([part]) => part).join('.') !== name) return name;
  return parts.map(([part, quoted]) => quoted?.replaceAll('``', '`') ?? part).join('.');
}

export function quoteString(text: string): string {
  // Spark replaces ${…} with its own settings before it parses a statement.
  return `'${text.replace(/[\\']|(?<=\$)\{/g, '\\$&')}'`;
}

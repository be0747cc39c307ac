// The keys of a file's rows, and the columns that they make.
import { quote, type Warning } from '../../../errors.ts';
import { LIMITS } from '../../../limits.ts';
import { nameKey } from '../../table/column.ts';
import { distinctNames } from '../csv/header.ts';
import type { Lists } from './lists.ts';

/** A key at one place in the rows: `b` inside `a` is named `a.b`. */
export class Key {
  /** By their bytes as Latin-1. */
  children: Map<string, Key> | undefined;
  /** The keys that last came first inside it, and after it. Rows are mostly alike, so these are tried first. */
  first: Key | undefined;
  next: Key | undefined;
  column: Column | undefined;
  /** The last attempt at a row that met it. */
  seenIn = 0;

  constructor(
    readonly name: string,
    readonly spelling: Uint8Array,
  ) {}
}

export interface Column {
  name: string;
  stored: number;
  /** The last row that had it. */
  usedIn: number;
  hasValues: boolean;
  lists?: Lists;
}

export interface JsonColumns {
  names: string[];
  columns: number[];
  /** The columns that hold any. */
  lists: (Lists & { name: string })[];
  warnings: Warning[];
}

export class Columns {
  private readonly inOrder: Column[] = [];
  private readonly byName = new Map<string, Column>();
  private rows = 0;

  get isTooWide(): boolean {
    return this.inOrder.length > LIMITS.columns;
  }

  /** Gives each key of a row its column. Returns a key whose column another key of the row has taken. */
  place(keys: readonly Key[], count: number): Key | undefined {
    const row = ++this.rows;
    let added: Column[] | undefined;
    let clash: Key | undefined;
    for (let i = 0; i < count; i++) {
      const key = keys[i];
      // Names ignore case, unless one row shows that they mean two things.
      const sameName = key.column ? undefined : this.byName.get(nameKey(key.name));
      if (sameName && sameName.usedIn !== row && !hasColumn(keys, i, count, sameName)) key.column = sameName;
      if (!key.column) {
        added ??= [];
        key.column = {
          name: key.name,
          stored: this.inOrder.length + added.length,
          usedIn: 0,
          hasValues: false,
        };
        added.push(key.column);
        if (!sameName) this.byName.set(nameKey(key.name), key.column);
      } else if (added && !added.includes(key.column)) {
        // Spark leaves out nulls, so a key may first appear late. It goes where its row has it.
        this.inOrder.splice(this.inOrder.indexOf(key.column), 0, ...added);
        added = undefined;
      }
      if (key.column.usedIn === row) clash = key;
      key.column.usedIn = row;
    }
    for (const column of added ?? []) this.inOrder.push(column);
    return clash;
  }

  describe(file: string): JsonColumns {
    const parents = new Set(this.inOrder.flatMap(({ name }) => parentsOf(name)));
    // A null in place of an object is no column of its own.
    const kept = this.inOrder.filter(({ name, hasValues }) => hasValues || !parents.has(name));
    const { names, repeated } = distinctNames(kept.map(({ name }) => name));
    const message = `${file} has several keys named ${quote(repeated[0] ?? '')}, as names ignore case. Each got its position, from 0, appended to its name.`;
    return {
      names,
      columns: kept.map(({ stored }) => stored),
      lists: kept.flatMap(({ lists }, i) => (lists ? [{ ...lists, name: names[i] }] : [])),
      warnings: repeated.length > 0 ? [{ code: 'duplicate-columns', message }] : [],
    };
  }
}

function hasColumn(keys: readonly Key[], from: number, to: number, column: Column): boolean {
  return keys.slice(from, to).some((key) => key.column === column);
}

/** `a` and `a.b` for `a.b.c`. */
export function parentsOf(name: string): string[] {
  return Array.from(name.matchAll(/\./g), ({ index }) => name.slice(0, index)).slice(0, LIMITS.jsonDepth);
}

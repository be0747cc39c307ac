/** What the files show of their columns besides the types. */
export interface ColumnNotes {
  /** Wanted but not read. The reason follows the column's name in a sentence, and gives the fix. */
  leftOut: { name: string; reason: string }[];
  /** Those that hold a data frame's index. */
  indexes: string[];
  /** The names of structs, which are no columns themselves. */
  structs: string[];
  /** Struct fields and lists, which Spark's formulas don't take for their dot. */
  nested: string[];
}

/** What pandas, Dask and readr call an index that has no name, when they write it or read it back. */
export const UNNAMED_INDEX = /^(__index_level_\d+__|__null_dask_index__|Unnamed: 0(\.\d+)*|\.\.\.1|)$/;

export function isUnnamedIndex(name: string): boolean {
  return UNNAMED_INDEX.test(name) || /^_c\d+$/.test(name);
}

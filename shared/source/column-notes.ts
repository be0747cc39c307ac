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

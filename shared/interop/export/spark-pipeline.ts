import type { DataRow } from '../../data/formats/spark-ml/write-data.ts';
import type { SparkStage } from '../../data/formats/spark-ml/write-folder.ts';
import { quoteName } from '../../data/sql/quote.ts';
import { nameKey } from '../../data/table/column.ts';
import type { ColumnInfo } from '../../stages/column-info.ts';
import { Translations } from '../scoring-steps.ts';

/** Marks the columns that SQL makes. Spark's SQL can't replace a column, so these must not meet the user's. */
const PREFIX = 'blobfit_';

export function featureStage(name: string, params: SparkStage['params'], data?: DataRow): SparkStage {
  return { className: `feature.${name}`, params, data };
}

/** Spark's stages as they are added, and the SQL for the value of each of the model's columns. */
export class SparkPipeline {
  readonly sql = new Translations<string>();
  private readonly stages: SparkStage[] = [];
  private readonly taken: Set<string>;
  /** The column that holds an expression. */
  private readonly columns = new Map<string, string>();
  /** Expressions for the next SQLTransformer, by column. */
  private pending = new Map<string, string>();

  constructor(reserved: readonly string[]) {
    this.taken = new Set(reserved.map(nameKey));
  }

  /** A free name near the wanted one. Spark's stages misread dots and back quotes in names. */
  claim(wanted: string): string {
    const stem = wanted.replace(/[.`$]/g, '_');
    let name = stem;
    for (let copy = 2; this.taken.has(nameKey(name)); copy++) name = `${stem}_${copy}`;
    this.taken.add(nameKey(name));
    this.columns.set(quoteName(name), name);
    return name;
  }

  helper(hint: string): string {
    return this.claim(PREFIX + hint.replace(/\W/g, '_'));
  }

  /** Names the column that the next stage writes. */
  output(column: ColumnInfo, name = this.claim(column.name)): string {
    this.sql.set(column, quoteName(name));
    return name;
  }

  /** A column that holds the expression's value. */
  compute(expression: string, hint: string): string {
    const known = this.columns.get(expression);
    if (known) return known;
    // A SELECT can't read what it makes itself.
    if ([...this.pending.keys()].some((name) => new RegExp(`\\b${name}\\b`).test(expression))) this.flush();
    const name = this.helper(hint);
    this.columns.set(expression, name);
    this.pending.set(name, expression);
    return name;
  }

  column(column: ColumnInfo): string {
    return this.compute(this.sql.get(column), column.name);
  }

  addFeature(name: string, params: SparkStage['params'], data?: DataRow): void {
    this.add(featureStage(name, params, data));
  }

  add(stage: SparkStage): void {
    this.flush();
    this.stages.push(stage);
  }

  finish(): SparkStage[] {
    this.flush();
    return this.stages;
  }

  private flush(): void {
    if (this.pending.size === 0) return;
    const items = [...this.pending].map(([name, expression]) => `${expression} AS ${name}`);
    this.pending = new Map();
    this.addFeature('SQLTransformer', { statement: `SELECT *, ${items.join(', ')} FROM __THIS__` });
  }
}

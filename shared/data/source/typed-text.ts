// Parquet's text is read as numbers or dates where it would be in CSV, unless the pipeline takes it for text.
import { type CellOptions, declaredType } from '../formats/cells/options.ts';
import { type SourceField, scalarFields } from '../formats/source-field.ts';
import { nameKey } from '../table/column.ts';

/** Names of columns: those listed, or all but some. */
export interface TypedText {
  columns: string[] | 'all';
  except?: string[];
}

interface Request {
  options: CellOptions;
  known?: SourceField[];
  typedText?: TypedText;
}

/** The text columns whose values a survey looks at: those asked for, and those that are to be of another type. */
export function textToSurvey({ options, known, typedText }: Request): TypedText {
  const keys = (names: string[]) => [...new Set(names.map(nameKey))].sort();
  if (known) {
    const typed = scalarFields(known).filter(({ type }) => type !== 'string');
    return { columns: keys(typed.map(({ name }) => name)) };
  }
  const declared = Object.keys(options.types ?? {}).map((name) => name.trim());
  const typed = keys(declared.filter((name) => declaredType(name, options) !== 'string'));
  const { columns, except = [] } = typedText ?? { columns: [] };
  const isText = (key: string) => declaredType(key, options) === 'string';
  if (columns !== 'all') return { columns: keys([...columns, ...typed]).filter((key) => !isText(key)) };
  return { columns, except: keys([...except, ...declared]).filter((key) => !typed.includes(key)) };
}

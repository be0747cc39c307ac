// The raw columns of an imported model: their types, and a row to show.
import { quote, UserError, type Warning } from '../../errors.ts';
import type { InputField } from '../../formats/cells/field.ts';
import type { Predictor, Row } from '../../model/predictor.ts';
import { columnsToApply } from '../../stages/columns.ts';
import type { FittedStage } from '../../stages/stage.ts';
import { unknownColumn } from '../../suggest.ts';
import { type DataType, type Field, nameKey, SCALAR_TYPES, type ScalarType } from '../../table/column.ts';
import type { Scalar } from '../../table/values.ts';
import { type DeclaredInput, typesOption } from './declared-types.ts';
import { usesOfInputs } from './uses.ts';
import { EXAMPLE_TIME, type Use } from './uses-in-sql.ts';

export interface Input extends InputField {
  uses: Use[];
  /** Another type would have fitted too, and given other predictions. */
  isAssumed: boolean;
}

type Guess = Pick<Input, 'type' | 'isAssumed'>;

const NUMBERS = [1, 0, 10];
const EXAMPLES: Record<ScalarType, Scalar[]> = {
  string: ['1', EXAMPLE_TIME],
  boolean: [true, false],
  int: NUMBERS,
  long: NUMBERS,
  float: NUMBERS,
  double: NUMBERS,
  date: ['2024-01-15'],
  timestamp: ['2024-01-15T09:30:00Z'],
};

export function inferInputs(
  stages: FittedStage[],
  features: string,
  declared: DeclaredInput[],
  signature: Field[],
): Input[] {
  const usesOf = usesOfInputs(stages, features);
  const names = columnsToApply(stages, [features], { everyRow: true });
  const stranger = declared.find(({ name }) => !names.some((input) => isSameName(input, name)));
  if (stranger) throw unknownColumn(stranger.name, names);
  return names.map((name) => {
    const uses = usesOf.get(nameKey(name)) ?? [];
    if (nameKey(name) === nameKey(features) || uses.some(({ as }) => as === 'made')) {
      throw new UserError(
        'unsupported-input',
        `The model starts from ${quote(name)}, which holds vectors or words, and a request holds only single values. Save a PipelineModel that includes the stages that make it.`,
        { column: name },
      );
    }
    const guess = typeFor(uses);
    const recorded = signature.find((field) => isSameName(field.name, name))?.type;
    const type =
      declared.find((field) => isSameName(field.name, name))?.type ?? settledBy(recorded, guess, uses);
    return { name, uses, ...(type ? { type, isAssumed: false } : guess) };
  });
}

/** A header's padding is part of a name in Spark, and hard to type. */
function isSameName(one: string, other: string): boolean {
  return nameKey(one.trim()) === nameKey(other.trim());
}

/** A signature is often taken from pandas, where integers with a gap are doubles. So labels count for more. */
function settledBy(recorded: DataType | undefined, guess: Guess, uses: Use[]): ScalarType | undefined {
  const type = SCALAR_TYPES.find((scalar) => scalar === recorded);
  const isAnyNumber = guess.type === 'double' && !uses.some(({ as }) => as === 'double');
  return guess.isAssumed ||
    (isAnyNumber && type === 'boolean') ||
    (guess.type === 'double' && type === 'float')
    ? type
    : undefined;
}

function typeFor(uses: Use[]): Guess {
  const has = (...kinds: Use['as'][]) => uses.some(({ as }) => kinds.includes(as));
  if (has('string')) return { type: 'string', isAssumed: false };
  if (has('boolean')) return { type: 'boolean', isAssumed: false };
  if (has('time')) return { type: 'timestamp', isAssumed: has('text', 'number') };
  if (has('int')) return { type: 'int', isAssumed: false };
  if (has('double')) return { type: 'double', isAssumed: false };
  if (has('digits')) return { type: has('number', 'imputed') ? 'long' : 'string', isAssumed: false };
  if (has('number', 'imputed')) return { type: 'double', isAssumed: has('text', 'imputed', 'divided') };
  // A double is the safer guess: a request that holds anything else is refused, not misread.
  return { type: has('text') ? 'string' : 'double', isAssumed: true };
}

export function assumptionWarnings(inputs: readonly Input[]): Warning[] {
  const assumed = inputs.filter(({ isAssumed }) => isAssumed);
  if (assumed.length === 0) return [];
  const message =
    `Spark saves no column types, and for ${assumed.map(({ name }) => quote(name)).join(', ')} the type changes the result. ` +
    `This import assumes ${typesOption(assumed)}. Compare that with printSchema() of the training data, and import again with --types where it differs.`;
  return [{ code: 'assumed-types', message }];
}

/** The first of a few made-up rows that the model can score. */
export function exampleFor(inputs: readonly Input[], predictor: Predictor): Row | undefined {
  const choices = inputs.map(({ type, uses }) => {
    const suggested = uses.flatMap(({ example }) => example ?? []);
    const [usual] = EXAMPLES[type];
    const converted = typeof usual === 'number' ? suggested.map(Number).filter(Number.isFinite) : suggested;
    return [...converted.filter((value) => typeof value === typeof usual), ...EXAMPLES[type]];
  });
  for (let attempt = 0; choices.some((values) => attempt < values.length); attempt++) {
    const row = Object.fromEntries(
      inputs.map(({ name }, at) => [name, choices[at][attempt] ?? choices[at][0]]),
    );
    try {
      predictor.predict([row]);
      return row;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
    }
  }
  return undefined;
}

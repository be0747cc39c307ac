// The raw columns of an imported model: their types, and a row to show.

import type { InputField } from '../../data/formats/cells/field.ts';
import type { SourceField } from '../../data/formats/source-field.ts';
import { nameKey, type ScalarType, type VectorField } from '../../data/table/column.ts';
import type { Scalar } from '../../data/table/values.ts';
import { quote, UserError, type Warning } from '../../errors.ts';
import { learnerInputs } from '../../model/feature-vector.ts';
import type { Predictor, Row } from '../../model/predictor.ts';
import { columnsToApply } from '../../stages/columns.ts';
import type { FittedStage } from '../../stages/stage.ts';
import { unknownColumn } from '../../suggest.ts';
import { type DeclaredInput, typesOption } from './declared-types.ts';
import { sizeOf, usesOfInputs } from './uses.ts';
import { EXAMPLE_TIME, type Use } from './uses-in-sql.ts';

export type Input<Typed = SourceField> = Typed & {
  uses: Use[];
  /** Another type would have fitted too, and given other predictions. */
  isAssumed: boolean;
};

/** What is said of the inputs' types, apart from the stages that use them. */
export interface StatedTypes {
  /** By the user. */
  declared: DeclaredInput[];
  /** By MLflow or a VectorSizeHint. */
  recorded: DeclaredInput[];
}

type Guess = Pick<Input<InputField>, 'type' | 'isAssumed'>;

const NUMBERS = [1, 0, 10];
const LONGEST_DENSE_EXAMPLE = 100;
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

/** The size of a vector may still be unknown. */
export function inferInputs(
  stages: FittedStage[],
  features: VectorField,
  { declared, recorded }: StatedTypes,
  offset?: string,
): Input<DeclaredInput>[] {
  const usesOf = usesOfInputs(stages, features, offset);
  const names = columnsToApply(stages, learnerInputs({ features: features.name, offset }), {
    everyRow: true,
  });
  const stranger = declared.find(({ name }) => !names.some((input) => isSameName(input, name)));
  if (stranger) throw unknownColumn(stranger.name, names);
  return names.map((name) => {
    const uses = usesOf.get(nameKey(name)) ?? [];
    if (uses.some(({ as }) => as === 'made')) {
      throw new UserError(
        'unsupported-input',
        `The model starts from ${quote(name)}, which holds words. Name the folder of the Tokenizer that makes them before this one, or save a PipelineModel that includes it.`,
        { column: name },
      );
    }
    const [given, record] = [declared, recorded].map((all) =>
      all.find((field) => isSameName(field.name, name)),
    );
    const stated = given ?? record;
    if (stated?.type === 'vector' || (!given && uses.some(({ as }) => as === 'vector'))) {
      const size = (stated?.type === 'vector' ? stated.size : undefined) ?? sizeOf(uses);
      return { name, uses, type: 'vector', size, isAssumed: false };
    }
    const guess = typeFor(uses);
    const type = given ? stated?.type : settledBy(stated?.type, guess, uses);
    return { name, uses, ...(type ? { type, isAssumed: false } : guess) };
  });
}

/** A header's padding is part of a name in Spark, and hard to type. */
function isSameName(one: string, other: string): boolean {
  return nameKey(one.trim()) === nameKey(other.trim());
}

/** A signature is often taken from pandas, where integers with a gap are doubles. So labels count for more. */
function settledBy(type: ScalarType | undefined, guess: Guess, uses: Use[]): ScalarType | undefined {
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

function zeros(size: number): object {
  return size > LONGEST_DENSE_EXAMPLE ? { size, indices: [], values: [] } : Array(size).fill(0);
}

/** The first of a few made-up rows that the model can score. */
export function exampleFor(inputs: readonly Input[], predictor: Predictor): Row | undefined {
  const choices = inputs.map((input): unknown[] => {
    if (input.type === 'vector') return [zeros(input.size)];
    const { type, uses } = input;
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

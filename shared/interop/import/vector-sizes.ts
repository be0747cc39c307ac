// A VectorAssembler saves neither which of its inputs are vectors nor their sizes. What it must make tells, for one.

import { findField } from '../../data/table/column.ts';
import { quote, UserError } from '../../errors.ts';
import { describeFeatures } from '../../stages/features.ts';
import type { FittedStage } from '../../stages/stage.ts';
import type { DeclaredInput } from './declared-types.ts';
import type { Input } from './inputs.ts';

/** Gives each vector its size. `declared` are the inputs whose types the user gave. */
export function sizeVectors(
  stages: FittedStage[],
  inputs: Input<DeclaredInput>[],
  declared: DeclaredInput[],
): Input[] {
  const sized = inputs.map(
    (input): Input => (input.type === 'vector' ? { ...input, size: input.size ?? 1 } : input),
  );
  const unsized = inputs.filter((input) => input.type === 'vector' && input.size === undefined);
  const assembled = inputs.filter(
    ({ name, type, uses }) =>
      type === 'double' &&
      !findField(declared, name) &&
      uses.every(({ as }) => as === 'number' || as === 'assembled'),
  );
  const [open, ...others] = unsized.length > 0 ? unsized : assembled;
  const size = open && others.length === 0 ? sizeLeftFor(open, stages, sized) : undefined;
  if (unsized.length > 0 && size === undefined) {
    throw new UserError(
      'unknown-size',
      `The size of the vector ${quote(open.name)} can't be told from the stages. Give it, as in --types '${open.name}=vector(10)'.`,
      { column: open.name },
    );
  }
  if (size === undefined || (size === 1 && open.type !== 'vector')) return sized;
  return sized.with(inputs.indexOf(open), { ...open, type: 'vector', size });
}

/** In `inputs` it has the size 1. */
function sizeLeftFor(
  input: Input<DeclaredInput>,
  stages: FittedStage[],
  inputs: Input[],
): number | undefined {
  const { into, size } = input.uses.find((use) => use.as === 'assembled' && use.size !== undefined) ?? {};
  if (into === undefined || size === undefined) return undefined;
  const last = stages.findLastIndex(
    ({ type, params }) => type === 'VectorAssembler' && params.outputCol === into,
  );
  const asVector = inputs.map((other) =>
    other.name === input.name ? { ...other, type: 'vector' as const, size: 1 } : other,
  );
  try {
    const left = size - describeFeatures(stages.slice(0, last + 1), asVector, into).size + 1;
    return left > 0 ? left : undefined;
  } catch (error) {
    // A stage on its way takes no vector.
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

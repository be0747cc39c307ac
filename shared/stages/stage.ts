// Stages as pipeline files name them and models store them. Both forms are strict JSON.
import type { ParamsOf } from './definition.ts';
import type { STAGES } from './registry.ts';

export type StageType = keyof typeof STAGES;

/** With every default filled in. `handleInvalid` has none: its absence has a meaning of its own. */
export type StageParams<Type extends StageType> = ParamsOf<(typeof STAGES)[Type]['params']>;

/** What an estimator learnt; `undefined` for the other stages. */
export type StageState<Type extends StageType> = Parameters<(typeof STAGES)[Type]['links']>[1];

/** `params` are checked, and their defaults filled in, by `STAGE_SCHEMAS[type]`. */
export interface StageSpec {
  type: StageType;
  params: object;
}

export type FittedStage<Type extends StageType = StageType> = {
  [Each in Type]: { type: Each; params: StageParams<Each> } & ([StageState<Each>] extends [undefined]
    ? { state?: undefined }
    : { state: NonNullable<StageState<Each>> });
}[Type];

/** A stage with checked params, fitted or not. */
export interface CheckedStage extends StageSpec {
  state?: unknown;
}

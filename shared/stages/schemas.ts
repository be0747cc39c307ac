import type * as z from 'zod';
import { PARAM_KIT } from './param-kit.ts';
import { STAGES } from './registry.ts';
import type { StageParams, StageType } from './stage.ts';

/** For each stage, what checks its params and fills in their defaults. */
export const STAGE_SCHEMAS = Object.fromEntries(
  Object.entries(STAGES).map(([type, { params }]) => [type, params(PARAM_KIT)]),
) as { [Type in StageType]: z.ZodType<StageParams<Type>> };

import type * as Zod from 'zod';
import type { ParamKit } from '../../stages/param-kit.ts';
import { regressorParams } from '../common/params.ts';
import type { FamilyName } from './state.ts';
import { FAMILY_LINKS } from './state.ts';

function shapeOf(kit: ParamKit) {
  const { z, columnName } = kit;
  return z.strictObject({
    ...regressorParams(kit),
    offsetCol: columnName.optional(),
    family: z.enum(Object.keys(FAMILY_LINKS) as FamilyName[]).default('gaussian'),
    link: z.enum([...new Set(Object.values(FAMILY_LINKS).flat())]).optional(),
    variancePower: z
      .number()
      .refine((power) => power === 0 || power >= 1, 'variancePower is 0, or from 1 up')
      .default(0),
    linkPower: z.number().optional(),
    maxIter: z.int().min(0).default(25),
    solver: z.enum(['irls']).default('irls'),
  });
}

export type GlmParams = Zod.output<ReturnType<typeof shapeOf>>;

/** Spark ignores a key that the family does not take, and so fits another model than was meant. */
export function glmParams(kit: ParamKit) {
  return shapeOf(kit).superRefine(({ family, link, variancePower, linkPower }, context) => {
    const refuse = (key: string, message: string) =>
      context.addIssue({ code: 'custom', path: [key], message });
    if (family === 'tweedie') {
      if (link)
        refuse('link', 'family: tweedie takes linkPower in place of link: 0 is log, and 1 is identity.');
      return;
    }
    const links: readonly string[] = FAMILY_LINKS[family];
    if (link && !links.includes(link))
      refuse('link', `family: ${family} takes the links ${links.join(', ')}. Choose one of those.`);
    const tweedies = variancePower !== 0 ? 'variancePower' : linkPower !== undefined && 'linkPower';
    if (tweedies)
      refuse(tweedies, `Only family: tweedie takes ${tweedies}. Say that, or remove ${tweedies}.`);
  });
}

import type { LinearPredictor } from '../common/linear-predictor.ts';
import { isWholePredictor } from '../common/linear-predictor.ts';

/** The first link of a family is its default. Tweedie takes a linkPower instead. */
export const FAMILY_LINKS = {
  gaussian: ['identity', 'log', 'inverse'],
  binomial: ['logit', 'probit', 'cloglog'],
  poisson: ['log', 'identity', 'sqrt'],
  gamma: ['inverse', 'identity', 'log'],
  tweedie: [],
} as const;

export type FamilyName = keyof typeof FAMILY_LINKS;
export type LinkName = (typeof FAMILY_LINKS)[FamilyName][number];

/** As Spark's parameters say it. */
export interface FamilyAndLink {
  family: FamilyName;
  link?: LinkName;
  variancePower?: number;
  linkPower?: number;
}

export interface GlmState extends LinearPredictor, FamilyAndLink {}

/** Only the keys that the family takes, with their defaults filled in. */
export function resolved({ family, link, variancePower = 0, linkPower }: FamilyAndLink): FamilyAndLink {
  return family === 'tweedie'
    ? { family, variancePower, linkPower: linkPower ?? 1 - variancePower }
    : { family, link: link ?? FAMILY_LINKS[family][0] };
}

export function isWholeGlm(state: Partial<GlmState>): boolean {
  const { family, link, variancePower, linkPower } = state;
  if (!isWholePredictor(state) || !family || !Object.hasOwn(FAMILY_LINKS, family)) return false;
  return family === 'tweedie'
    ? Number.isFinite(variancePower) && Number.isFinite(linkPower)
    : FAMILY_LINKS[family].some((known) => known === link);
}

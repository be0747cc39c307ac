import { normalCdf, normalDensity, normalQuantile } from '../../ml/distributions.ts';
import type { FamilyAndLink, LinkName } from './state.ts';
import { resolved } from './state.ts';

export interface Link {
  /** Of a link μ^power, where 0 is the logarithm. The binomial's links have none. */
  power?: number;
  margin(mean: number): number;
  mean(margin: number): number;
  /** The derivative of the mean by the margin. */
  slope(margin: number): number;
}

const logistic = (margin: number) => 1 / (1 + Math.exp(-margin));

function powerLink(power: number): Link {
  if (power === 0) return { power, margin: Math.log, mean: Math.exp, slope: Math.exp };
  if (power === 1) return { power, margin: (mean) => mean, mean: (margin) => margin, slope: () => 1 };
  return {
    power,
    margin: (mean) => mean ** power,
    mean: (margin) => margin ** (1 / power),
    slope: (margin) => margin ** (1 / power - 1) / power,
  };
}

const LINKS: Record<LinkName, Link> = {
  identity: powerLink(1),
  log: powerLink(0),
  inverse: powerLink(-1),
  sqrt: powerLink(0.5),
  logit: {
    margin: (mean) => Math.log(mean / (1 - mean)),
    mean: logistic,
    slope: (margin) => logistic(margin) * logistic(-margin),
  },
  probit: { margin: normalQuantile, mean: normalCdf, slope: normalDensity },
  cloglog: {
    margin: (mean) => Math.log(-Math.log1p(-mean)),
    mean: (margin) => -Math.expm1(-Math.exp(margin)),
    slope: (margin) => Math.exp(margin - Math.exp(margin)),
  },
};

export function linkOf(given: FamilyAndLink): Link {
  const { link, linkPower = 1 } = resolved(given);
  return link ? LINKS[link] : powerLink(linkPower);
}

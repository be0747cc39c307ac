import type { FamilyAndLink } from './state.ts';

/** As in Spark, a mean stays this far inside its range. */
const MARGIN = 1e-16;
/** The mean that a fit starts from for a count of 0. */
const LEAST_START = 0.1;

export interface Family {
  /** Of a variance μ^power. The binomial has none. */
  power?: number;
  /** The least and the greatest mean. */
  range: [low: number, high: number];
  /** The labels that it takes: in words, and as SQL after the label. */
  labels?: { words: string; sql: string; takes(label: number): boolean };
  variance(mean: number): number;
  /** Half the unit deviance. */
  loss(label: number, mean: number): number;
  start(label: number, weight: number): number;
}

const timesLog = (label: number, mean: number) => (label === 0 ? 0 : label * Math.log(label / mean));

const BINOMIAL: Family = {
  range: [MARGIN, 1 - MARGIN],
  labels: { words: 'from 0 to 1', sql: 'BETWEEN 0 AND 1', takes: (label) => label >= 0 && label <= 1 },
  variance: (mean) => mean * (1 - mean),
  loss: (label, mean) => timesLog(label, mean) + timesLog(1 - label, 1 - mean),
  start: (label, weight) => (weight * label + 0.5) / (weight + 1),
};

const GAUSSIAN: Family = {
  power: 0,
  range: [-Infinity, Infinity],
  variance: () => 1,
  loss: (label, mean) => (label - mean) ** 2 / 2,
  start: (label) => label,
};

/** Poisson's has the power 1, and the gamma 2. */
function tweedie(power: number): Family {
  const [one, two] = [1 - power, 2 - power];
  const losses: Record<number, Family['loss']> = {
    1: (label, mean) => timesLog(label, mean) - (label - mean),
    2: (label, mean) => (label - mean) / mean - Math.log(label / mean),
  };
  return {
    power,
    range: [MARGIN, Infinity],
    labels:
      power < 2
        ? { words: 'from 0 up', sql: '>= 0', takes: (label) => label >= 0 }
        : { words: 'above 0', sql: '> 0', takes: (label) => label > 0 },
    variance: (mean) => mean ** power,
    loss:
      losses[power] ??
      ((label, mean) => label ** two / (one * two) - (label * mean ** one) / one + mean ** two / two),
    start: (label) => (power === 1 || label === 0 ? Math.max(label, LEAST_START) : label),
  };
}

export function familyOf({ family, variancePower = 0 }: FamilyAndLink): Family {
  if (family === 'binomial') return BINOMIAL;
  const power = { gaussian: 0, poisson: 1, gamma: 2, tweedie: variancePower }[family];
  return power === 0 ? GAUSSIAN : tweedie(power);
}

/** NaN stays NaN. */
export const withinRange = ({ range: [low, high] }: Family, mean: number) =>
  Math.min(high, Math.max(low, mean));

// The losses of Spark's gradient-boosted trees.
import { nearestExp } from './nearest-exp.ts';

export interface GbtLoss {
  /** What the first tree is fitted to. */
  target(label: number): number;
  /** The negative gradient, which each later tree is fitted to. */
  residual(label: number, margin: number): number;
  loss(label: number, margin: number): number;
}

const sign = (label: number) => 2 * label - 1;

export const GBT_LOSSES = {
  squared: {
    target: (label) => label,
    residual: (label, margin) => 2 * (label - margin),
    loss: (label, margin) => (label - margin) * (label - margin),
  },
  absolute: {
    target: (label) => label,
    residual: (label, margin) => (label < margin ? -1 : 1),
    loss: (label, margin) => Math.abs(label - margin),
  },
  /** Twice the log loss, of a margin that is half the log odds. */
  logistic: {
    target: sign,
    residual: (label, margin) => (4 * sign(label)) / (1 + nearestExp(2 * sign(label) * margin)),
    loss(label, margin) {
      const against = -2 * sign(label) * margin;
      return 2 * (Math.max(0, against) + Math.log1p(Math.exp(-Math.abs(against))));
    },
  },
} satisfies Record<string, GbtLoss>;

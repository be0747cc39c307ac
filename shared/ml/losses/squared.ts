import type { RowLoss } from './loss.ts';

/** The solver's tolerances suit a label of the order of 1, so a loss sees (label − origin) ÷ unit. */
export interface LabelUnits {
  origin: number;
  unit: number;
}

/** Half the squared error. */
export function squaredError({ origin, unit }: LabelUnits): RowLoss {
  return (labels, weights, margins, gradients, curvatures) => {
    let loss = 0;
    for (let row = 0; row < labels.length; row++) {
      const error = weights[row] === 0 ? 0 : margins[row] - (labels[row] - origin) / unit;
      gradients[row] = weights[row] * error;
      curvatures[row] = weights[row];
      loss += gradients[row] * error;
    }
    return loss / 2;
  };
}

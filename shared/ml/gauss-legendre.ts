/** The integral from 0 to 1 is the weighted sum of the values at the points. */
export interface Quadrature {
  points: Float64Array;
  weights: Float64Array;
}

const NEWTON_STEPS = 8;
const made: Quadrature[] = [];

/** Exact for polynomials of a degree below `2 * count`. */
export function gaussLegendre(count: number): Quadrature {
  if (made[count]) return made[count];
  const [points, weights] = [new Float64Array(count), new Float64Array(count)];
  for (let at = 0; at < count; at++) {
    let root = Math.cos((Math.PI * (at + 0.75)) / (count + 0.5));
    for (let step = 0; step < NEWTON_STEPS; step++) {
      const { value, slope } = legendre(count, root);
      root -= value / slope;
    }
    points[at] = (1 - root) / 2;
    weights[at] = 1 / ((1 - root ** 2) * legendre(count, root).slope ** 2);
  }
  made[count] = { points, weights };
  return made[count];
}

function legendre(degree: number, x: number): { value: number; slope: number } {
  let [previous, value] = [1, x];
  for (let n = 2; n <= degree; n++)
    [previous, value] = [value, ((2 * n - 1) * x * value - (n - 1) * previous) / n];
  return { value, slope: (degree * (x * value - previous)) / (x * x - 1) };
}

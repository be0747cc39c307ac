import { seededRandom } from '../../support/synthetic.ts';

/** Uniform and standard normal draws. */
export function draws(seed) {
  const uniform = seededRandom(seed);
  // The generator's first values are alike for small seeds.
  for (let i = 0; i < 5; i++) uniform();
  return {
    uniform,
    normal: () => Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform()),
  };
}

const RATES = { north: 2, south: 3, "St. John's": 5 };

/** Synthetic homes. The price of an area differs by district, and errors grow with the area and at auctions. */
export function homes(count, seed = 1) {
  const { uniform, normal } = draws(seed);
  return Array.from({ length: count }, () => {
    const district = Object.keys(RATES)[Math.floor(3 * uniform())];
    const area = Math.round(300 + 1700 * uniform()) / 10;
    const sale = uniform() < 0.3 ? 'auction' : 'agent';
    const noise = 0.05 * area * (sale === 'auction' ? 4 : 1) * normal();
    return { district, area, sale, price: Math.round(100 * (100 + RATES[district] * area + noise)) / 100 };
  });
}

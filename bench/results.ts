import { type Measured, median } from './measure.ts';

export interface Trained {
  testAuc: number;
  objective: number;
}

export const medianSeconds = (runs: readonly { seconds: number }[]) =>
  median(runs.map(({ seconds }) => seconds));
export const mostMegabytes = (runs: readonly { megabytes: number }[]) =>
  Math.max(...runs.map(({ megabytes }) => megabytes));

export function printHeading(title: string): void {
  console.log(`\n${title}`);
}

export function printFigure(side: string, figure: string): void {
  console.log(`  ${side.padEnd(34)} ${figure}`);
}

export function printRuns(
  side: string,
  runs: readonly Measured<{ testAuc: number; testLoss?: number }>[],
): void {
  const { testAuc, testLoss } = runs[0].output;
  const loss = testLoss === undefined ? '' : `, log loss ${testLoss.toFixed(4)}`;
  const seconds = runs.map((run) => run.seconds);
  const spread = `(${Math.min(...seconds).toFixed(2)}–${Math.max(...seconds).toFixed(2)})`;
  printFigure(
    side,
    `${median(seconds).toFixed(2)} s ${spread}, ${mostMegabytes(runs).toFixed(0)} MB, test AUC ${testAuc.toFixed(4)}${loss}`,
  );
}

export function printTarget(
  what: string,
  value: number,
  target: { least: number } | { most: number },
  unit = '×',
): void {
  const [isMet, wanted] =
    'least' in target
      ? [value >= target.least, `≥ ${target.least}`]
      : [value <= target.most, `≤ ${target.most}`];
  printFigure(
    `→ ${what}`,
    `${Number(value.toPrecision(3))}${unit} (target ${wanted}${unit}: ${isMet ? 'met' : 'MISSED'})`,
  );
}

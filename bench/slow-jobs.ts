// Small tables that are hard on a solver, each against the HVAC pipeline, whose time is mostly that of starting up.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { stringify } from 'yaml';
import type { Summary } from '../shared/model/summary.ts';
import { metricValue } from '../shared/tasks/metric.ts';
import { FOLDER } from './data.ts';
import { BLOBFIT, inTurns, type Measured, measure } from './measure.ts';
import { medianSeconds, printFigure, printHeading, printTarget } from './results.ts';

const DATA = resolve(process.env.BLOBFIT_REFERENCE_DATA ?? '../shared/data');
const OUT = join(FOLDER, 'slow-jobs');
const MOST_TIMES_HVAC = 20;

const HVAC = { pipeline: join(DATA, '../pipelines/hvac.yaml'), data: join(DATA, 'hvac.csv') };
const JOBS = [
  { name: 'Facility Type', label: '`Facility Type`', data: join(DATA, 'food-inspections-train.csv') },
  { name: '468 features', label: 'y', data: join(DATA, '../cases/slow-few-hundred-features/data') },
  { name: 'wine', label: 'quality', data: join(DATA, 'tables/wine') },
];
const MODELS = { linear: { stages: ['LogisticRegression'] }, 'one line': {} };

export async function compareSlowJobs(): Promise<void> {
  printHeading('Small tables with many classes or features, against the HVAC pipeline');
  const missing = [...Object.values(HVAC), ...JOBS.map(({ data }) => data)].find((path) => !existsSync(path));
  if (missing) {
    console.log(`  Skipped: there is no ${missing}. Set BLOBFIT_REFERENCE_DATA to the reference data.`);
    return;
  }
  mkdirSync(OUT, { recursive: true });
  const sides: Record<string, () => Promise<Measured<Summary>>> = {};
  for (const { name, label, data } of JOBS) {
    for (const [model, keys] of Object.entries(MODELS)) {
      const pipeline = join(OUT, `${Object.keys(sides).length}.yaml`);
      writeFileSync(pipeline, stringify({ label, ...keys }));
      sides[`${name}, ${model}`] = () => train(pipeline, data);
    }
  }
  const { hvac, ...jobs } = await inTurns<string, Measured<Summary>>({
    hvac: () => train(HVAC.pipeline, HVAC.data),
    ...sides,
  });
  printFigure('HVAC', `${medianSeconds(hvac).toFixed(2)} s`);
  for (const [side, runs] of Object.entries(jobs)) {
    const loss = metricValue(runs[0].output.metrics.test, 'logLoss');
    printFigure(side, `${medianSeconds(runs).toFixed(2)} s, test log loss ${loss?.toFixed(4)}`);
    printTarget('against HVAC', medianSeconds(runs) / medianSeconds(hvac), { most: MOST_TIMES_HVAC });
  }
}

function train(pipeline: string, data: string): Promise<Measured<Summary>> {
  const args = ['train', pipeline, '--data', data, '--out', join(OUT, 'model'), '--json'];
  return measure(process.execPath, [BLOBFIT, ...args]);
}

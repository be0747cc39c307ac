import { profileTable } from '../../shared/data/profile/profile.ts';
import { LEARNERS } from '../../shared/learners/registry.ts';
import { unseenWarnings } from '../../shared/stages/unseen.ts';
import { tableOf } from '../support/tables.ts';
import {
  evaluate,
  identityTraining,
  scoredRows,
  seeded,
  times,
  warningsFor,
} from '../tasks/classification/synthetic.ts';

const WORDS = 'late parcel box left at the door with a neighbour signed for damaged wet'.split(' ');

/** A report on synthetic deliveries. `mark` is added to every text that a user could have written. */
export async function exampleReport({ numClasses = 2, rows = 1400, mark = '', positive } = {}) {
  const named = (text) => mark + text;
  const sets = {
    train: scoredRows({ rows, numClasses }),
    test: scoredRows({ rows: Math.ceil(rows * 0.4), numClasses, signal: 1.4, seed: 2 }),
  };
  const { uniform, normal, pick } = seeded(5);
  const sampleOf = ({ labels }) => {
    const distances = labels.map(
      (label) => Math.round(100 * Math.exp(1.5 + 0.6 * normal() + (label % 3) / 2)) / 100,
    );
    const columns = {
      id: ['long', labels.map((_, row) => 10_000 + row)],
      sent: ['timestamp', labels.map(() => 1e6 * Math.floor(1.7e9 + 3e6 * uniform()))],
      depot: ['string', labels.map(() => pick([...['North', 'North', 'Harbour', 'East'].map(named), null]))],
      parcels: ['int', labels.map(() => pick([1, 1, 1, 2, 2, 3, 4]))],
      distance: ['double', distances],
      price: [
        'double',
        distances.map((km) => (uniform() < 0.03 ? null : Math.round(400 + 90 * km + 150 * normal()) / 100)),
      ],
      signed: ['boolean', labels.map(() => uniform() < 0.3)],
      note: [
        'string',
        labels.map(() => named(times(8 + Math.floor(30 * uniform() ** 2), () => pick(WORDS)).join(' '))),
      ],
    };
    const table = tableOf(
      Object.fromEntries(Object.entries(columns).map(([name, cells]) => [named(name), cells])),
    );
    return { table, labels: Int32Array.from(labels) };
  };
  const sample = { train: sampleOf(sets.train), test: sampleOf(sets.test) };
  const classes = (numClasses === 2 ? ['on time', 'late'] : times(numClasses, (i) => `route ${i}`)).map(
    named,
  );
  const candidates = [0.1, 0.01, 0.001].map((regParam, i) => ({
    params: { regParam },
    score: 0.48 + 0.01 * (i - 1) ** 2,
    foldScores: [0.47, 0.49].map((score) => score + 0.01 * (i - 1) ** 2),
  }));
  const training = identityTraining(numClasses, { tuning: { metric: 'logLoss', candidates, best: 1, rows } });
  const evaluations = await evaluate(sets, { positive });
  const unseen = [{ column: named('depot'), rows: 2, example: named('West') }];
  const total = rows + sets.test.labels.length;
  return {
    name: named('deliveries'),
    version: 3,
    trainedAt: '2026-03-01T09:30:00.000Z',
    label: named('outcome'),
    learner: 'LogisticRegression',
    target: { task: 'classification', classes, positive: positive ?? numClasses - 1 },
    steps: [
      { step: 'read', rowsIn: total + 412, rowsOut: total + 410 },
      {
        step: 'filter',
        detail: named('parcels > 0 AND distance < 200'),
        rowsIn: total + 410,
        rowsOut: total + 10,
      },
      { step: 'label', detail: named('outcome'), rowsIn: total + 10, rowsOut: total },
    ],
    skipped: {
      count: 2,
      examples: [
        { code: 'ragged-row', message: named('It has 7 fields, not 8.'), file: named('march.csv'), line: 17 },
      ],
    },
    sample,
    profile: profileTable(sample.train.table),
    evaluations,
    training: { ...training, ...(await LEARNERS.LogisticRegression.training()).describe(training) },
    warnings: [
      ...(await warningsFor({ classes, training, evaluations, sample: sample.train, featureColumns: [] })),
      ...unseenWarnings(unseen),
    ],
    features: ['', ...WORDS].map((word, i) => ({
      column: named(word ? 'note' : 'distance'),
      label: word && named(word),
      class: numClasses === 2 ? undefined : i % numClasses,
      coefficient: (i % 3 === 2 ? -1.3 : 1.3) / (i + 1),
      importance: 1 / (i + 1),
    })),
    charts: [
      { pie: { column: named('depot'), title: named('Depots') } },
      { bar: { column: named('depot') } },
      { histogram: { column: named('price') } },
      { box: { column: named('price'), by: named(mark ? 'depot' : 'parcels') } },
      { scatter: { x: named('distance'), y: named('price') } },
      { histogram: { column: named('sent') } },
    ],
  };
}

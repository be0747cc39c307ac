import * as z from 'zod';
import { readData } from '../../data/formats/spark-ml/read-data.ts';
import { DOUBLE } from '../../data/formats/spark-ml/write-data.ts';
import {
  marginsToOnnx,
  predictionOutput,
  predictorFromSpark,
  predictorToSpark,
} from '../common/predictor-interop.ts';
import type { LearnerInterop } from '../learner.ts';
import type { LinearRegressionState } from './state.ts';

/** Spark has saved a scale since 2.3. */
const scaleLayout = z.object({ scale: z.number().default(1) });

export const interop: LearnerInterop<LinearRegressionState> = {
  async fromSpark(saved) {
    const [predictor, { scale }] = await Promise.all([
      predictorFromSpark(saved),
      readData(saved, scaleLayout),
    ]);
    const loss = saved.params.loss === 'huber' ? 'huber' : 'squaredError';
    return { state: { ...predictor, loss, scale }, scoresPerRow: 1 };
  },
  toSpark: (state) => ({
    className: 'regression.LinearRegressionModel',
    params: { loss: state.loss },
    data: [...predictorToSpark(state), ['scale', DOUBLE, state.scale]],
  }),
  toOnnx: (graph, state, inputs) => predictionOutput(graph, marginsToOnnx(graph, state, inputs)),
};

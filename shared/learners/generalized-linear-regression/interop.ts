import * as z from 'zod';
import type { Graph, Tensor } from '../../data/formats/onnx/graph.ts';
import { checkShape } from '../../data/formats/spark-ml/read-folder.ts';
import { damagedFolder } from '../../data/formats/spark-ml/saved-stage.ts';
import {
  marginsToOnnx,
  predictionOutput,
  predictorFromSpark,
  predictorToSpark,
} from '../common/predictor-interop.ts';
import type { LearnerInterop } from '../learner.ts';
import { familyOf } from './families.ts';
import { linkOf } from './links.ts';
import type { FamilyAndLink, GlmState } from './state.ts';
import { FAMILY_LINKS, isWholeGlm, resolved } from './state.ts';

const lowerCase = z.string().transform((name) => name.toLowerCase());
const paramsShape = z.object({
  family: lowerCase.default('gaussian'),
  link: lowerCase.optional(),
  variancePower: z.number().optional(),
  linkPower: z.number().optional(),
});

export const interop: LearnerInterop<GlmState> = {
  async fromSpark(saved) {
    const params = checkShape(paramsShape, saved.params, saved.path) as FamilyAndLink;
    const state = {
      ...(await predictorFromSpark(saved)),
      ...(Object.hasOwn(FAMILY_LINKS, params.family) && resolved(params)),
    };
    if (!isWholeGlm(state))
      throw damagedFolder(saved.path, 'its family and link are not a pair that Spark has');
    return { state: state as GlmState, scoresPerRow: 1 };
  },

  toSpark: (state) => ({
    className: 'regression.GeneralizedLinearRegressionModel',
    params: { ...resolved(state) },
    doubleParams: ['variancePower', 'linkPower'],
    data: predictorToSpark(state),
  }),

  toOnnx(graph, state, inputs) {
    const mean = meanInOnnx(graph, state, marginsToOnnx(graph, state, inputs));
    const [low, high] = familyOf(state).range;
    // Unlike Clip, these keep NaN in every runtime.
    const raised = graph.op('Where', [graph.op('Less', [mean, low]), low, mean]);
    return predictionOutput(graph, graph.op('Where', [graph.op('Greater', [raised, high]), high, raised]));
  },
};

function meanInOnnx(graph: Graph, state: GlmState, margin: Tensor): Tensor {
  const { power } = linkOf(state);
  const negatedExp = (value: Tensor) => graph.op('Exp', [graph.op('Neg', [value])]);
  if (power === 0) return graph.op('Exp', [margin]);
  if (power !== undefined) return power === 1 ? margin : graph.op('Pow', [margin, 1 / power]);
  if (state.link === 'logit') return graph.op('Div', [1, graph.op('Add', [1, negatedExp(margin)])]);
  if (state.link === 'cloglog') return graph.op('Sub', [1, negatedExp(graph.op('Exp', [margin]))]);
  // ONNX Runtime has Erf for floats only, so a probit is good to about seven decimals.
  const erf = graph.op('Erf', [graph.cast(graph.op('Mul', [margin, Math.SQRT1_2]), 'float')]);
  return graph.op('Mul', [graph.op('Add', [graph.cast(erf, 'double'), 1]), 0.5]);
}

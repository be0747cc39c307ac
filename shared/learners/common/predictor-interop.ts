import * as z from 'zod';
import type { Graph, Tensor } from '../../data/formats/onnx/graph.ts';
import { integers } from '../../data/formats/onnx/graph.ts';
import { readData, vector } from '../../data/formats/spark-ml/read-data.ts';
import type { SavedStage } from '../../data/formats/spark-ml/saved-stage.ts';
import type { DataRow } from '../../data/formats/spark-ml/write-data.ts';
import { DOUBLE, vectorField } from '../../data/formats/spark-ml/write-data.ts';
import { storeVector } from '../../data/table/stored-vector.ts';
import type { OnnxInputs, OnnxOutput } from '../learner.ts';
import type { LinearPredictor } from './linear-predictor.ts';
import { denseCoefficients } from './linear-predictor.ts';

const layout = z.object({ intercept: z.number(), coefficients: vector });

export async function predictorFromSpark(saved: SavedStage): Promise<LinearPredictor> {
  const { intercept, coefficients } = await readData(saved, layout);
  return {
    numFeatures: coefficients.size,
    features: coefficients.indices,
    coefficients: coefficients.values,
    intercept,
  };
}

export function predictorToSpark({
  numFeatures,
  features,
  coefficients,
  intercept,
}: LinearPredictor): DataRow {
  return [
    ['intercept', DOUBLE, intercept],
    vectorField('coefficients', storeVector(numFeatures, coefficients, { indices: features })),
  ];
}

/** The margins, with the shape [rows, 1]. */
export function marginsToOnnx(
  graph: Graph,
  state: LinearPredictor,
  { features, baseMargins, orNaN }: OnnxInputs,
): Tensor {
  const products = graph.op('MatMul', [
    features,
    graph.constant(denseCoefficients(state), [state.numFeatures, 1]),
  ]);
  const margins = graph.op('Add', [products, state.intercept]);
  return orNaN(baseMargins ? graph.op('Add', [margins, baseMargins]) : margins);
}

export function predictionOutput(graph: Graph, column: Tensor): Record<string, OnnxOutput> {
  const tensor = graph.op('Squeeze', [column, graph.constant(integers([1]))]);
  return { prediction: { tensor, element: 'double', shape: [] } };
}

export { fromSpark } from './from-spark.ts';
export { toOnnx } from './to-onnx.ts';
export { toSpark } from './to-spark.ts';

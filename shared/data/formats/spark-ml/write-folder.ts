import { paramsToJson } from './double-params.ts';
import { SPARK_ML } from './saved-stage.ts';
import { type DataRow, encodeRow } from './write-data.ts';

/** Spark chooses how to read a stage by the version that saved it. The layouts have not changed since this one. */
const WRITTEN_VERSION = '3.0.0';

export interface SparkStage {
  /** Below org.apache.spark.ml, such as `feature.Tokenizer`. */
  className: string;
  params: Record<string, unknown>;
  /** Of `params`, those that Spark holds as doubles, beside the ones that many stages share. */
  doubleParams?: readonly string[];
  data?: DataRow;
  sparkVersion?: string;
}

/** The files of a saved PipelineModel, by path. */
export function sparkFolder(
  stages: readonly SparkStage[],
  name: string,
  timestamp: number,
): Map<string, Uint8Array> {
  const files = new Map<string, Uint8Array>();

  function add(
    prefix: string,
    uid: string,
    { className, params, doubleParams, data, sparkVersion = WRITTEN_VERSION }: SparkStage,
  ) {
    const head = JSON.stringify({
      class: SPARK_ML + className,
      timestamp,
      sparkVersion,
      uid,
      defaultParamMap: {},
    });
    files.set(
      `${prefix}metadata/part-00000`,
      Buffer.from(`${head.slice(0, -1)},"paramMap":${paramsToJson(params, doubleParams)}}\n`),
    );
    if (data) files.set(`${prefix}data/part-00000.snappy.parquet`, encodeRow(data));
  }

  const stageUids = stages.map((stage, index) => {
    const uid = `${stage.className.split('.')[1]}_${index}`;
    add(`stages/${String(index).padStart(String(stages.length).length, '0')}_${uid}/`, uid, stage);
    return uid;
  });
  add('', `PipelineModel_${name}`, { className: 'PipelineModel', params: { stageUids } });
  return files;
}

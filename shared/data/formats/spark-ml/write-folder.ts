import { paramsToJson } from './double-params.ts';
import { SPARK_ML } from './saved-stage.ts';
import { type DataRow, type DataTable, encodeTable, tableOf } from './write-data.ts';

/** Spark chooses how to read a stage by the version that saved it. The layouts have not changed since this one. */
const WRITTEN_VERSION = '3.0.0';

export interface SparkStage {
  /** Below org.apache.spark.ml, such as `feature.Tokenizer`. */
  className: string;
  params: Record<string, unknown>;
  /** Of `params`, those that Spark holds as doubles, beside the ones that many stages share. */
  doubleParams?: readonly string[];
  /** Further keys of its metadata. */
  metadata?: Record<string, number>;
  data?: DataRow;
  /** By subfolder, for what takes more than a row. */
  tables?: Record<string, DataTable>;
  sparkVersion?: string;
}

/** The files of a saved PipelineModel, by path. */
export function sparkFolder(
  stages: readonly SparkStage[],
  name: string,
  timestamp: number,
): Map<string, Uint8Array> {
  const files = new Map<string, Uint8Array>();

  function add(prefix: string, uid: string, stage: SparkStage) {
    files.set(`${prefix}metadata/part-00000`, Buffer.from(`${metadataLine(stage, uid, timestamp)}\n`));
    const tables = { ...(stage.data && { data: tableOf(stage.data) }), ...stage.tables };
    for (const [folder, table] of Object.entries(tables))
      files.set(`${prefix}${folder}/part-00000.snappy.parquet`, encodeTable(table));
  }

  const stageUids = stages.map((stage, index) => {
    const uid = `${stage.className.split('.')[1]}_${index}`;
    add(`stages/${String(index).padStart(String(stages.length).length, '0')}_${uid}/`, uid, stage);
    return uid;
  });
  add('', `PipelineModel_${name}`, { className: 'PipelineModel', params: { stageUids } });
  return files;
}

export function metadataLine(stage: SparkStage, uid: string, timestamp: number): string {
  const { className, params, doubleParams, metadata, sparkVersion = WRITTEN_VERSION } = stage;
  const head = JSON.stringify({
    class: SPARK_ML + className,
    timestamp,
    sparkVersion,
    uid,
    ...metadata,
    defaultParamMap: {},
  });
  return `${head.slice(0, -1)},"paramMap":${paramsToJson(params, doubleParams)}}`;
}

import { NAME_PATTERN } from '../names.ts';

/** `event` is a blob event that could not be handled. */
export type RunKind = 'train' | 'score' | 'event';

export interface RunName {
  pipeline: string;
  kind: RunKind;
  /** A training run's number, or a digest of what another kind of run is about. */
  serial: string;
}

const RUN_ID = /^(.+)-(train|score|event)-([0-9a-f]{1,24})$/;

export function runId({ pipeline, kind, serial }: RunName): string {
  return `${pipeline}-${kind}-${serial}`;
}

export function parseRunId(id: string): RunName | undefined {
  const [, pipeline, kind, serial] = RUN_ID.exec(id) ?? [];
  return pipeline && NAME_PATTERN.test(pipeline) ? { pipeline, kind: kind as RunKind, serial } : undefined;
}

/** The training run that is numbered before this one. */
export function previousRun(id: string): string | undefined {
  const name = parseRunId(id);
  const number = Number(name?.serial) - 1;
  return name && number > 0 ? runId({ ...name, serial: String(number) }) : undefined;
}

export function pipelineOfRun(id: string): string {
  const name = parseRunId(id);
  if (!name) throw new Error(`${id} is not a run id`);
  return name.pipeline;
}

/** A resumed run starts afresh, since what lies there may be from other files or from other code. */
export function scratchFolder(id: string, resumes = 0): string {
  return resumes === 0 ? `scratch/${id}/` : `scratch/${id}/resume-${resumes}/`;
}

import { MIB } from '../../shared/limits.ts';
import { churnCsv, churnPipeline } from '../support/synthetic.ts';

/** A pipeline and as many small files, each of which is one shard. */
export function churnInputs(count = 1, { rows = 200, ...pipeline } = {}) {
  const file = (_, i) => [`part-${String(i).padStart(3, '0')}.csv`, churnCsv(rows, i + 1)];
  return {
    pipeline: churnPipeline(pipeline),
    files: Object.fromEntries(Array.from({ length: count }, file)),
  };
}

export const megabytes = (bytes) => String(bytes / MIB);

/** An event for a name with `?` is lost, so the pipeline's is the only one. */
export function withoutDataEvents({ pipeline, files }) {
  const renamed = Object.entries(files).map(([path, text]) => [path.replace('.', '?.'), text]);
  return { pipeline, files: Object.fromEntries(renamed) };
}

// For a version that has no record of its rows: what its files and seed alone can prove.
import { digest } from '../../engine/flow/digest.ts';
import type { Provenance } from '../../model/model.ts';
import { parsePipeline } from '../../pipeline/spec/parse-pipeline.ts';

type File = Provenance['files'][number];

const identity = ({ role, path, size, etag }: File) => JSON.stringify([role, path, size, etag]);

/** Whether no test row of the candidate can be a training row of the live version, unless the data hold it twice. */
export function keepsSplit(candidate: Provenance, live: Provenance): boolean {
  if (digest(candidate.sourceOptions) !== digest(live.sourceOptions)) return false;
  const [ownFiles, earlierFiles] = [candidate, live].map(({ files }) => new Set(files.map(identity)));
  // A file that is gone may have held any of today's rows.
  const hasAll = live.files.every((file) => file.role === 'test' || ownFiles.has(identity(file)));
  const testFiles = candidate.files.filter(({ role }) => role === 'test');
  if (testFiles.length > 0) return hasAll || testFiles.every((file) => earlierFiles.has(identity(file)));

  const [own, earlier] = [candidate, live].map(
    ({ pipeline }) => parsePipeline({ path: 'pipeline.yaml', text: pipeline }).split,
  );
  // A row draws by its file, its number and the seed, and is a test row if the draw is high.
  return hasAll && own !== undefined && own.seed === earlier?.seed && own.train >= earlier.train;
}

import { decodeUnicode } from '../../data/formats/unicode.ts';
import type { BlobInfo } from '../../engine/storage/blob-store.ts';
import type { Storage } from '../../engine/storage/storage.ts';
import { UserError } from '../../errors.ts';
import { LIMITS } from '../../limits.ts';

export const PIPELINE_EXTENSIONS = ['.yaml', '.yml', '.json'];

export interface PipelineFile {
  /** For messages. */
  path: string;
  text: string;
}

export async function pipelineBlobs(storage: Storage, name: string): Promise<BlobInfo[]> {
  const blobs: BlobInfo[] = [];
  for await (const blob of storage.container('pipelines').list(`${name}.`)) {
    if (PIPELINE_EXTENSIONS.includes(blob.path.slice(name.length))) blobs.push(blob);
  }
  return blobs;
}

export async function readPipelineFile(storage: Storage, name: string): Promise<PipelineFile | undefined> {
  const [blob, other] = await pipelineBlobs(storage, name);
  if (!blob) return undefined;
  if (other) {
    throw new UserError(
      'bad-pipeline',
      `Both ${blob.path} and ${other.path} define the pipeline ${name}. Delete one.`,
    );
  }
  checkPipelineSize(blob.path, blob.size);
  const download = await storage.container('pipelines').download(blob.path);
  return download && decodePipelineFile(blob.path, download.bytes);
}

/** Writes over the pipeline's blob under the extension that it has; JSON is also YAML. */
export async function writePipelineFile(storage: Storage, name: string, text: string): Promise<BlobInfo> {
  const [existing] = await pipelineBlobs(storage, name);
  const path = existing?.path ?? `${name}.yaml`;
  return storage.container('pipelines').write(path, [Buffer.from(text)], { contentType: 'application/yaml' });
}

export function decodePipelineFile(path: string, bytes: Uint8Array): PipelineFile {
  checkPipelineSize(path, bytes.length);
  const text = decodeUnicode(bytes);
  if (text !== undefined) return { path, text };
  throw new UserError('bad-pipeline', `${path} is not UTF-8 or UTF-16 text. Save it as UTF-8.`, {
    file: path,
  });
}

function checkPipelineSize(path: string, size: number): void {
  if (size <= LIMITS.pipelineBytes) return;
  const message = `${path} has ${size} bytes, and a pipeline may have ${LIMITS.pipelineBytes}. Is it a data file? Those go under data/.`;
  throw new UserError('limit', message, { file: path });
}

import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { modelIndex } from '../../shared/app/registry/model-index.ts';
import type { Storage } from '../../shared/engine/storage/storage.ts';
import { toFailure } from '../../shared/errors.ts';
import { pipelineBlobs, writePipelineFile } from '../../shared/pipeline/spec/pipeline-store.ts';
import { note } from '../terminal/output.ts';
import { printUsage } from './usage.ts';

/** Uploads each example whose name is free, and shows the models that an earlier start left. Never rejects. */
export async function showExamples(storage: Storage, folder: string, api: string): Promise<void> {
  const { EXAMPLES } = await import('../../examples/examples.ts');
  for (const { name, pipelineFile, dataFiles } of EXAMPLES) {
    try {
      if ((await modelIndex(storage, name).read())?.live) await printUsage(storage, api, name);
      else if ((await pipelineBlobs(storage, name)).length === 0) {
        note(`Uploading the example ${name} (synthetic data)`);
        for (const { path, bytes } of dataFiles())
          await storage.container('data').write(`${name}/${path}`, [bytes]);
        await writePipelineFile(storage, name, await readFile(join(folder, pipelineFile), 'utf8'));
      }
    } catch (error) {
      note(`The example ${name} can't be shown: ${toFailure(error).message}`);
    }
  }
}

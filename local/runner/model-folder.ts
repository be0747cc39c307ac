import { join } from 'node:path';
import { FolderStore } from '../../shared/engine/storage/folder-store.ts';
import { UserError } from '../../shared/errors.ts';
import { decodeModel, encodeModel, type Model } from '../../shared/model/model.ts';
import { isFolder, readLocalFile } from './local-files.ts';

/** Takes a model's folder, or its model.json. */
export async function readModel(path: string): Promise<Model> {
  const file = isFolder(path) ? join(path, 'model.json') : path;
  return decodeModel(await readLocalFile(file), file);
}

export async function writeModel(directory: string, model: Model, report?: string): Promise<void> {
  const folder = new FolderStore(directory);
  try {
    await (report === undefined
      ? folder.delete('report.html')
      : folder.write('report.html', [Buffer.from(report)]));
    await folder.write('model.json', [encodeModel(model)]);
  } catch (error) {
    const cause = (error as NodeJS.ErrnoException).code ?? String(error);
    throw new UserError(
      'not-written',
      `The model can't be written to the folder ${directory} (${cause}). Choose another --out.`,
    );
  }
}

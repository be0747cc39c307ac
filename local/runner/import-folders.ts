// Import from local folders, for the command and the library.
import { existsSync, realpathSync } from 'node:fs';
import { join, sep } from 'node:path';
import { readSparkFolder } from '../../shared/data/formats/spark-ml/read-folder.ts';
import type { SavedStage } from '../../shared/data/formats/spark-ml/saved-stage.ts';
import { FolderStore } from '../../shared/engine/storage/folder-store.ts';
import { UserError, type Warning } from '../../shared/errors.ts';
import type { DeclaredInput } from '../../shared/interop/import/declared-types.ts';
import { importSparkModel } from '../../shared/interop/import/import-model.ts';
import { leadsOutside, readMlflowModel } from '../../shared/interop/import/mlflow.ts';
import type { Model } from '../../shared/model/model.ts';
import { checkName, NAME_PATTERN } from '../../shared/names.ts';
import { isFolder, nameOfFile } from './local-files.ts';

const FALLBACK_NAME = 'imported';

/** The stages of all the folders, in order, as one model. By default it has the last folder's name. */
export async function importFolders(
  folders: readonly string[],
  options: { name?: string; types: DeclaredInput[] },
): Promise<{ model: Model; warnings: Warning[] }> {
  const usual = nameOfFile(folders[folders.length - 1]).replace(/[^\w-]+/g, '-');
  const name = checkName(options.name ?? (NAME_PATTERN.test(usual) ? usual : FALLBACK_NAME));
  const read = [];
  for (const folder of folders) read.push(await readFolder(folder.replace(/(?<=.)\/+$/, '')));
  return importSparkModel(
    read.flatMap(({ stages }) => stages),
    { name, types: options.types, signature: read.flatMap(({ signature }) => signature) },
  );
}

async function readFolder(folder: string): Promise<{ stages: SavedStage[]; signature: DeclaredInput[] }> {
  if (!isFolder(folder)) {
    const message = `${folder} is not a folder. Name the one that PipelineModel.save wrote, unpacked.`;
    throw new UserError('no-file', message);
  }
  const mlflow = await readMlflowModel(new FolderStore(folder), folder);
  const saved = mlflow ? join(folder, mlflow.path) : folder;
  // The path may go through a link.
  if (mlflow && existsSync(saved) && !(realpathSync(saved) + sep).startsWith(realpathSync(folder) + sep))
    throw leadsOutside(folder, mlflow.path);
  return { stages: await readSparkFolder(new FolderStore(saved), saved), signature: mlflow?.signature ?? [] };
}

import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { isFolder } from '../../local/runner/local-files.ts';
import { readModel } from '../../local/runner/model-folder.ts';
import { quote, UserError } from '../../shared/errors.ts';
import { readingWarnings } from '../../shared/interop/reading-warnings.ts';
import type { Model } from '../../shared/model/model.ts';
import { Predictor } from '../../shared/model/predictor.ts';
import { note, noteWarnings, print } from '../terminal/output.ts';

/** An empty file that tells an export from a folder that Spark saved, which is never replaced. */
const MARKER = '_BLOBFIT_EXPORT';
const EXPORTED_ENTRIES = [MARKER, 'metadata', 'stages'];

export async function exportModel(
  modelDir: string,
  { format, out }: { format: string; out: string },
): Promise<void> {
  const write = new Map([
    ['spark', writeSpark],
    ['onnx', writeOnnx],
  ]).get(format);
  if (!write) throw new UserError('usage', `There is no format ${quote(format)}. Use spark or onnx.`);
  const { model } = new Predictor(await readModel(modelDir));
  await write(model, out);
  noteWarnings(readingWarnings(model.inputs));
  note(`Wrote ${out}`);
}

async function writeSpark(model: Model, out: string): Promise<void> {
  const { exportToSpark } = await import('../../shared/interop/export/export-model.ts');
  const { files, warnings } = await exportToSpark(model);
  await replace(out, holdsOnlyAnExport, async (draft) => {
    for (const [path, bytes] of [...files, [MARKER, ''] as const]) {
      await mkdir(dirname(join(draft, path)), { recursive: true });
      await writeFile(join(draft, path), bytes);
    }
  });
  print(`inputs: ${model.inputs.map(({ name, type }) => `${name} (${type})`).join(', ')}`);
  noteWarnings(warnings);
}

async function holdsOnlyAnExport(path: string): Promise<boolean> {
  if (!isFolder(path)) return false;
  const entries = await readdir(path);
  return (
    entries.length === 0 ||
    (entries.includes(MARKER) && entries.every((name) => EXPORTED_ENTRIES.includes(name)))
  );
}

async function writeOnnx(model: Model, out: string): Promise<void> {
  const { exportToOnnx } = await import('../../shared/interop/onnx/export-model.ts');
  const { FILE_START } = await import('../../shared/data/formats/onnx/graph.ts');
  const { bytes, inputs } = await exportToOnnx(model);
  if (isFolder(out))
    throw new UserError('usage', `${out} is a folder. Name a file, such as ${join(out, 'model.onnx')}.`);
  const isEarlierExport = async (path: string) => {
    const start = (await readFile(path)).subarray(0, FILE_START.length);
    return start.length === 0 || start.equals(FILE_START);
  };
  await replace(out, isEarlierExport, (draft) => writeFile(draft, bytes));
  print(`inputs: ${inputs.map(({ name, element }) => `${name} (${element})`).join(', ')}`);
}

/** Writes beside the target first, so that a failure leaves an earlier export whole. */
async function replace(
  out: string,
  mayReplace: (path: string) => Promise<boolean>,
  write: (draft: string) => Promise<void>,
): Promise<void> {
  const target = resolve(out);
  const draft = join(dirname(target), `.${basename(target)}.${randomUUID()}`);
  try {
    if (existsSync(target) && !(await mayReplace(target))) {
      throw new UserError(
        'not-written',
        `${out} holds something other than an earlier export. Choose another --out, or remove it.`,
      );
    }
    await mkdir(dirname(target), { recursive: true });
    await write(draft);
    await rm(target, { recursive: true, force: true });
    await rename(draft, target);
  } catch (error) {
    if (error instanceof UserError) throw error;
    if (existsSync(draft)) await rm(draft, { recursive: true });
    const cause = (error as NodeJS.ErrnoException).code ?? String(error);
    throw new UserError(
      'not-written',
      `The export can't be written to ${out} (${cause}). Choose another --out.`,
    );
  }
}

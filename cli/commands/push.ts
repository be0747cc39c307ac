import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { isFolder, nameOfFile, readLocalFile } from '../../local/runner/local-files.ts';
import { isUrl, parseLocalPipeline, readPipeline } from '../../local/runner/local-job.ts';
import { readModel } from '../../local/runner/model-folder.ts';
import { promotionVerdict } from '../../shared/app/registry/promotion.ts';
import { publish } from '../../shared/app/registry/publish.ts';
import type { RunRecord } from '../../shared/app/runs/run-record.ts';
import type { Uploads } from '../../shared/app/runs/uploads.ts';
import type { Storage } from '../../shared/engine/storage/storage.ts';
import { fromFailure, quote, UserError } from '../../shared/errors.ts';
import { Predictor } from '../../shared/model/predictor.ts';
import { checkName, NAME_PATTERN } from '../../shared/names.ts';
import { parsePipeline } from '../../shared/pipeline/spec/parse-pipeline.ts';
import { writePipelineFile } from '../../shared/pipeline/spec/pipeline-store.ts';
import { connect, type RemoteOptions } from '../remote/connect.ts';
import { destinations } from '../remote/destinations.ts';
import { followRun } from '../remote/follow-run.ts';
import { replaceFiles } from '../remote/replace.ts';
import { withoutPushed } from '../remote/table-files.ts';
import { uploadFiles } from '../remote/upload.ts';
import { describeRelease, describeSummary } from '../terminal/describe.ts';
import { noteRemarks, noteWarnings, print, printJson } from '../terminal/output.ts';
import { exitOnSignals, showProgress } from '../terminal/progress.ts';

interface PushOptions extends RemoteOptions {
  test?: string[];
  replace?: boolean;
  name?: string;
  json?: boolean;
}

export async function push(path: string, data: string[], options: PushOptions): Promise<void> {
  exitOnSignals();
  if (options.replace && data.length === 0 && !options.test)
    throw new UserError('usage', '--replace needs a pipeline and the files that take the place of its data.');
  if (!isFolder(path) && basename(path) !== 'model.json') return pushPipeline(path, data, options);
  if (data.length > 0 || options.test)
    throw new UserError(
      'usage',
      `${path} is a trained model, which takes no data. Leave the data out, or push a pipeline file.`,
    );
  return pushModel(path, options);
}

async function pushPipeline(path: string, data: string[], options: PushOptions): Promise<void> {
  const file = await readPipeline(path);
  const name = chosenName(options, nameOfFile(path));
  const pipeline = parseLocalPipeline(file);
  const placed = await destinations(name, pipeline, { data, test: options.test ?? [] });
  noteWarnings(placed.warnings);
  const storage = await connect(options);

  const store = storage.container('data');
  const files = options.replace ? placed.files : await withoutPushed(store, name, placed.files);
  const upload = async (beforeCommit?: () => Promise<void>) => ({
    blobs: await uploadFiles(store, files, (progress) => showProgress('upload', progress), beforeCommit),
    saved: await writePipelineFile(storage, name, file.text),
  });
  const { blobs, saved } = await (options.replace ? replaceFiles(storage, name, placed, upload) : upload());
  if (!isUrl(pipeline.source.path) && !(await hasData(storage, name))) {
    if (options.json) return printJson({ name });
    return print(`${name}: the pipeline is saved, and runs when files arrive in data/${name}/`);
  }

  const uploads: Uploads = Object.fromEntries(blobs.map(({ path, etag }) => [`data/${path}`, etag]));
  uploads[`pipelines/${saved.path}`] = saved.etag;
  showProgress('waiting for the app');
  const run = await followRun(storage, name, uploads, ({ step, status, progress }) =>
    showProgress(step ?? status, progress),
  );
  printOutcome(run, options);
}

function chosenName({ name }: PushOptions, fallback: string): string {
  if (name !== undefined || NAME_PATTERN.test(fallback)) return checkName(name ?? fallback);
  throw new UserError('bad-name', `${quote(fallback)} cannot name a model. Give a name with --name.`);
}

async function hasData(storage: Storage, name: string): Promise<boolean> {
  for await (const _blob of storage.container('data').list(`${name}/`)) return true;
  return false;
}

function printOutcome(run: RunRecord, { json }: PushOptions): void {
  if (json) printJson(run);
  if (run.status !== 'succeeded')
    throw fromFailure(run.error ?? { code: run.status, message: `The run ${run.id} was ${run.status}.` });
  if (!json) print(describeRelease(run.pipeline, run));
  if (!json && run.summary) print(describeSummary(run.summary));
  noteRemarks(run.summary);
}

async function pushModel(path: string, options: PushOptions): Promise<void> {
  const { model } = new Predictor(await readModel(path));
  const name = chosenName(options, model.name);
  const reportFile = join(isFolder(path) ? path : join(path, '..'), 'report.html');
  const report = existsSync(reportFile) ? Buffer.from(await readLocalFile(reportFile)).toString() : undefined;
  const policy = model.provenance ? parsePipeline({ path, text: model.provenance.pipeline }).promote : 'auto';
  const { version, held, comparison } = await publish(await connect(options), {
    name,
    origin: `push-${randomUUID()}`,
    inputsTakenAt: new Date().toISOString(),
    model,
    report: async () => report,
    judge: (live) => promotionVerdict(model, live, policy),
  });
  if (options.json) printJson({ name, version, held, comparison });
  else print(describeRelease(name, { version, held, comparison }));
}

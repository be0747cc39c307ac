import { bareField } from '../../data/table/column.ts';
import { UserError } from '../../errors.ts';
import { checkName, NAME_PATTERN } from '../../names.ts';
import { REPORT_CSP } from '../../report/policy.ts';
import { taskOf } from '../../tasks/registry.ts';
import {
  type ModelIndex,
  modelIndex,
  publishedVersions,
  readIndexUnlessUnusable,
  versionPath,
} from '../registry/model-index.ts';
import { findVersion, modelNames, readVersion, setLive } from '../registry/versions.ts';
import { type Handler, json, readBody, respond } from './http.ts';
import { parseJson } from './json-body.ts';
import { check, liveBody, modelQuery, versionParam } from './schemas.ts';

export const listModels: Handler = async (_request, { storage }) => {
  const names = (await modelNames(storage)).filter((name) => NAME_PATTERN.test(name));
  const models = await Promise.all(
    names.map(async (name) => outline(name, await readIndexUnlessUnusable(storage, name))),
  );
  return json({ models: models.filter(({ versions }) => versions.length > 0) });
};

/** Describes the version asked for, or else the live one or, where none is live, the latest. */
export const getModel: Handler = async ({ params, query }, { storage }) => {
  const name = checkName(params.name);
  const asked = check(modelQuery, Object.fromEntries(query), 'The query').version;
  const index = await modelIndex(storage, name).read();
  const usual = index?.live ?? publishedVersions(index).at(-1)?.version;
  const entry = findVersion(name, index, asked === undefined ? usual : Number(asked));
  const { version, target, learner, inputs, example, summary } = await readVersion(storage, name, entry);
  return json({
    ...outline(name, index),
    version,
    task: target.task,
    learner: learner.type,
    ...taskOf(target).describe(target),
    inputs: inputs.map(bareField),
    example,
    summary,
  });
};

export const getReport: Handler = async ({ params }, { storage }) => {
  const name = checkName(params.name);
  const wanted = Number(check(versionParam, params, 'The address').version);
  const { version } = findVersion(name, await modelIndex(storage, name).read(), wanted);
  const report = await storage.container('models').download(versionPath(name, version, 'report.html'));
  if (!report) throw new UserError('not-found', `Version ${version} of ${name} was pushed without a report.`);
  const response = respond(report.bytes, 'text/html; charset=utf-8');
  return { ...response, headers: { ...response.headers, 'content-security-policy': REPORT_CSP } };
};

export const putLive: Handler = async (request, { storage, models }) => {
  const name = checkName(request.params.name);
  const { version } = check(liveBody, parseJson(await readBody(request)), 'The body');
  const previous = await setLive(storage, name, version);
  await models.refresh(name);
  return json({ name, live: version, previous });
};

function outline(name: string, index: ModelIndex | undefined) {
  const versions = publishedVersions(index).map(
    ({ version, origin, createdAt, metrics, warnings, held, comparison }) => ({
      version,
      origin,
      createdAt,
      metrics,
      warnings,
      held,
      comparison,
    }),
  );
  return { name, live: index?.live ?? null, previous: index?.earlier.at(-1) ?? null, versions };
}

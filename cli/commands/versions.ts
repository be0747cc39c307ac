import { modelIndex, publishedVersions } from '../../shared/app/registry/model-index.ts';
import { findVersion, setLive } from '../../shared/app/registry/versions.ts';
import { UserError } from '../../shared/errors.ts';
import { checkName } from '../../shared/names.ts';
import { metricsIn, taskOf } from '../../shared/tasks/registry.ts';
import { connect, type RemoteOptions } from '../remote/connect.ts';
import { alignColumns, figureOf } from '../terminal/describe.ts';
import { print } from '../terminal/output.ts';

export async function versions(name: string, options: RemoteOptions): Promise<void> {
  const index = await modelIndex(await connect(options), checkName(name)).read();
  findVersion(name, index, publishedVersions(index)[0]?.version);
  const measured = publishedVersions(index).flatMap(({ metrics }) =>
    metrics ? metricsIn(metrics.train) : [],
  );
  const shown = [...new Map(measured.length > 0 ? measured : Object.entries(taskOf({}).metrics))].filter(
    ([, { isHeadline }]) => isHeadline,
  );
  const lines = publishedVersions(index).map(({ version, createdAt, metrics, held }) => {
    const figures = shown.map(([metric]) => figureOf(metrics?.test ?? metrics?.train, metric));
    const state = version === index?.live ? 'live' : held ? `held: ${held}` : '';
    return [String(version), createdAt, ...figures, state];
  });
  print(alignColumns([['version', 'created', ...shown.map(([, { title }]) => title), ''], ...lines]));
}

export async function promote(name: string, version: number, options: RemoteOptions): Promise<void> {
  await setLive(await connect(options), checkName(name), version);
  print(`${name}: version ${version} is live`);
}

export async function rollback(name: string, options: RemoteOptions): Promise<void> {
  const index = await modelIndex(await connect(options), checkName(name)).read();
  const live = findVersion(name, index);
  const previous = index?.earlier.at(-1);
  if (previous === undefined) {
    throw new UserError(
      'not-found',
      `No version of ${name} was live before version ${live.version}. Choose one with blobfit promote.`,
    );
  }
  await promote(name, previous, options);
}

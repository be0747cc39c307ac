import { modelIndex, publishedVersions } from '../../shared/app/registry/model-index.ts';
import { findVersion, setLive } from '../../shared/app/registry/versions.ts';
import { UserError } from '../../shared/errors.ts';
import { checkName } from '../../shared/names.ts';
import { connect, type RemoteOptions } from '../remote/connect.ts';
import { alignColumns } from '../terminal/describe.ts';
import { print } from '../terminal/output.ts';

export async function versions(name: string, options: RemoteOptions): Promise<void> {
  const index = await modelIndex(await connect(options), checkName(name)).read();
  findVersion(name, index, publishedVersions(index)[0]?.version);
  const lines = publishedVersions(index).map(({ version, createdAt, metrics, held }) => {
    const { auc, accuracy } = metrics?.test ?? metrics?.train ?? {};
    const state = version === index?.live ? 'live' : held ? `held: ${held}` : '';
    return [String(version), createdAt, auc?.toFixed(3) ?? '-', accuracy?.toFixed(3) ?? '-', state];
  });
  print(alignColumns([['version', 'created', 'AUC', 'accuracy', ''], ...lines]));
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

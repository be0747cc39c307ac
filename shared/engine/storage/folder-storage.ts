import { join } from 'node:path';
import { UserError } from '../../errors.ts';
import { FolderStore } from './folder-store.ts';
import type { Storage } from './storage.ts';

/** Storage for a run on local files: each container is a folder below `directory`. */
export function folderStorage(directory: string): Storage {
  const container = (name: string) => new FolderStore(join(directory, name));
  return {
    container,
    open(place) {
      if (place.kind === 'folder') return new FolderStore(place.directory);
      if (place.kind === 'container') return container(place.container);
      throw new UserError(
        'source-not-local',
        `This run reads local files, not the account ${place.account}. Give --data, or use blobfit push.`,
      );
    },
  };
}

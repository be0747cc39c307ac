import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { BlobServiceClient } from '@azure/storage-blob';
import { expect, onTestFinished, test } from 'vitest';
import { startAzurite } from '../../../local/host/azurite.ts';
import { scratchFolder } from '../../support/files.ts';
import { buildFixture, eventually } from './harness.ts';

const FREE_PORTS = { blobPort: 0, queuePort: 0, tablePort: 0 };

const containerOf = ({ connectionString }) =>
  BlobServiceClient.fromConnectionString(connectionString, {
    retryOptions: { maxTries: 1 },
  }).getContainerClient('kept');

test('the last write survives Ctrl-C and a killed parent, which Azurite does not outlive', async () => {
  const options = { directory: join(scratchFolder(), 'new folder'), ...FREE_PORTS };
  const fixture = await buildFixture();
  onTestFinished(fixture.remove);

  for (const ending of ['ctrlC', 'kill']) {
    const parent = await fixture.launch(options);
    await containerOf(parent).createIfNotExists();
    await containerOf(parent).getBlockBlobClient(ending).upload(ending, ending.length);
    await parent[ending]();
    await eventually(() => expect(containerOf(parent).exists()).rejects.toThrow(/ECONNREFUSED/));
  }

  const azurite = await startAzurite(options);
  onTestFinished(azurite.stop);
  for (const name of ['ctrlC', 'kill']) {
    expect(String(await containerOf(azurite).getBlobClient(name).downloadToBuffer())).toBe(name);
  }
  await expect(startAzurite(options)).rejects.toMatchObject({ code: 'directory-in-use' });
});

test('a busy port is named', async () => {
  const holder = createServer();
  await once(holder.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => holder.close());
  const { port } = holder.address();
  await expect(
    startAzurite({ directory: scratchFolder(), ...FREE_PORTS, queuePort: port }),
  ).rejects.toMatchObject({
    name: 'UserError',
    message: expect.stringContaining(`Port ${port}, which Azurite's queue service needs, is in use`),
  });
});

// A host, or an Azurite, in a process of its own, which reports over IPC and stops on Ctrl-C.
import { startAzurite } from '../../../../local/host/azurite.ts';
import { startHost } from '../../../../local/host/host.ts';

const options = JSON.parse(process.argv[2]);
process.on('disconnect', () => process.exit());
try {
  const started = await (options.directory
    ? startAzurite(options)
    : startHost({ ...options, log: (entry) => process.send({ entry }) }));
  process.on('SIGINT', () => started.stop().then(() => process.exit()));
  process.send({ started });
} catch (error) {
  process.send({ failed: { name: error.name, message: error.message } });
}

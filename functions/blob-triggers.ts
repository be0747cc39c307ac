import { app, type InvocationContext } from '@azure/functions';
import { type ModelBindingData, ResourceFactoryResolver } from '@azure/functions-extensions-base';
import type { BlobEvent } from '../shared/app/runs/ingest.ts';
import { toFailure } from '../shared/errors.ts';
import { durableClient, launcher } from './durable.ts';
import { instance, log } from './instance.ts';

const CONNECTION = 'AzureWebJobsStorage';
const WATCHED = { ingestData: 'data', ingestPipeline: 'pipelines', ingestScore: 'score' };

/** How the host names a blob, in an SDK binding and on the poison queue. */
interface BlobDescriptor {
  ContainerName: string;
  BlobName: string;
  ETag?: string;
}

const eventOf = ({ ContainerName, BlobName }: BlobDescriptor): BlobEvent => ({
  container: ContainerName,
  path: BlobName,
});
const loadIngest = () => import('../shared/app/runs/ingest.ts');

// With this factory and `sdkBinding`, a trigger gets the blob's name. Otherwise the host loads all its bytes.
ResourceFactoryResolver.getInstance().registerResourceFactory('AzureStorageBlobs', (data) =>
  JSON.parse(String((data as ModelBindingData).content)),
);

for (const [functionName, container] of Object.entries(WATCHED)) {
  app.storageBlob(functionName, {
    path: `${container}/{name}`,
    connection: CONNECTION,
    // Flex Consumption has only Event Grid, and Azurite only polling.
    source: process.env.BLOBFIT_BLOB_EVENTS === 'EventGrid' ? 'EventGrid' : 'LogsAndContainerScan',
    sdkBinding: true,
    extraInputs: [durableClient()],
    async handler(blob: BlobDescriptor, context: InvocationContext) {
      const { ingestPatiently } = await loadIngest();
      const services = { storage: instance().storage, launch: launcher(context), settings: process.env };
      const onFault = (error: unknown) =>
        log(context, 'retry', { container, cause: toFailure(error).message });
      const outcome = await ingestPatiently(eventOf(blob), services, onFault).catch((error) => {
        throw new Error(toFailure(error).message);
      });
      log(context, 'ingest', { container, ...outcome });
    },
  });
}

app.storageQueue('ingestPoison', {
  queueName: 'webjobs-blobtrigger-poison',
  connection: CONNECTION,
  async handler(message: BlobDescriptor, context: InvocationContext) {
    const { recordPoisonedEvent } = await loadIngest();
    log(
      context,
      'poison',
      await recordPoisonedEvent(eventOf(message), message.ETag ?? '', instance().storage),
    );
  },
});

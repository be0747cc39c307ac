import { readFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import * as z from 'zod';
import { UserError } from '../../shared/errors.ts';
import { messageOf } from './log.ts';

const count = (byDefault: number) => z.int().positive().default(byDefault);

const seconds = (byDefault: string) =>
  z
    .string()
    .regex(/^\d+:\d\d:\d\d$/, 'use hours:minutes:seconds')
    .prefault(byDefault)
    .transform((text) => text.split(':').reduce((total, part) => 60 * total + Number(part), 0))
    .pipe(z.number().positive());

/** The part of host.json that this host honours, with Azure's defaults. */
const hostFile = z.object({
  version: z.literal('2.0'),
  functionTimeout: seconds('00:30:00'),
  extensions: z
    .object({
      http: z.object({ routePrefix: z.string().default('api') }).prefault({}),
      blobs: z.object({ poisonBlobThreshold: count(5) }).prefault({}),
      queues: z
        .object({
          maxDequeueCount: count(5),
          messageEncoding: z
            .string()
            .toLowerCase()
            .pipe(z.enum(['base64', 'none']))
            .default('base64'),
        })
        .prefault({}),
      durableTask: z
        .object({
          hubName: z
            .string()
            .regex(/^[a-z][a-z0-9]{2,44}$/i, 'use 3 to 45 letters and digits, starting with a letter')
            .default('TestHubName'),
          defaultVersion: z.string().optional(),
          versionMatchStrategy: z.string().optional(),
          versionFailureStrategy: z.string().optional(),
          maxConcurrentActivityFunctions: count(10),
          storageProvider: z.object({ workItemQueueVisibilityTimeout: seconds('00:05:00') }).prefault({}),
        })
        .prefault({}),
    })
    .prefault({}),
});

const packageFile = z.object({ main: z.string() });

/** Spans of time are in seconds. */
export type Settings = z.infer<typeof hostFile>['extensions'] & { functionTimeout: number };

export async function readSettings(appDirectory: string): Promise<{ entry: string; settings: Settings }> {
  const { extensions, functionTimeout } = await readJson(join(appDirectory, 'host.json'), hostFile);
  const { main } = await readJson(join(appDirectory, 'package.json'), packageFile);
  return { entry: resolve(appDirectory, main), settings: { ...extensions, functionTimeout } };
}

async function readJson<T>(file: string, schema: z.ZodType<T>): Promise<T> {
  try {
    return schema.parse(JSON.parse(await readFile(file, 'utf8')));
  } catch (error) {
    const cause = error instanceof z.ZodError ? z.prettifyError(error) : messageOf(error);
    throw new UserError('bad-app', `The app needs a valid ${file}: ${cause}`, { file });
  }
}

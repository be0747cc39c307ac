import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Progress, StepContext } from '../../shared/engine/flow/context.ts';
import { drive } from '../../shared/engine/flow/drive.ts';
import { defineFlow, type Flow } from '../../shared/engine/flow/flow.ts';
import { newWorkspace } from './local-context.ts';
import { LOCAL_OPERATIONS, stepShownFor } from './local-operations.ts';
import { THREADED_BYTES } from './spare-threads.ts';
import { Threads } from './threads.ts';

export type OnProgress = (step: string, progress?: Progress) => void;

/** Work that this thread starts while another runs the step of that name. */
export interface Meanwhile {
  step: string;
  start(): void;
}

export interface LocalRun {
  context: StepContext;
  drive<Result>(flow: Flow<Result>, meanwhile?: Meanwhile): Promise<Result>;
}

/** Gives `body` the in-process driver, with a temporary folder for its work blobs. */
export async function withLocalRun<Result>(
  inputBytes: number,
  onProgress: OnProgress,
  body: (run: LocalRun) => Promise<Result>,
  threadedBytes = THREADED_BYTES,
): Promise<Result> {
  const directory = mkdtempSync(join(tmpdir(), 'blobfit-'));
  const removeDirectory = () => rmSync(directory, { recursive: true, force: true, maxRetries: 3 });
  process.once('exit', removeDirectory);

  let step = '';
  const workspace = newWorkspace(directory);
  if (inputBytes < threadedBytes) workspace.sizing.threads = 1;
  const threads = new Threads(workspace, (progress) => onProgress(step, progress));
  const runStep = (name: string, input: unknown, meanwhile?: Meanwhile) => {
    if (step !== stepShownFor(name)) {
      step = stepShownFor(name);
      onProgress(step);
    }
    if (name !== meanwhile?.step) return threads.run(name, input);
    meanwhile.start();
    return threads.runElsewhere(name, input);
  };

  try {
    return await body({
      context: threads.context,
      drive: (flow, meanwhile) =>
        drive(
          defineFlow('local', () => flow),
          null,
          LOCAL_OPERATIONS,
          (name, input) => runStep(name, input, meanwhile),
        ),
    });
  } finally {
    threads.close();
    process.off('exit', removeDirectory);
    removeDirectory();
  }
}

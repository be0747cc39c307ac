import { codec } from '../../shared/data/table/codec.ts';
import { DEFAULT_SIZING } from '../../shared/engine/flow/context.ts';
import { drive, OperationRegistry } from '../../shared/engine/flow/drive.ts';
import { defineFlow } from '../../shared/engine/flow/flow.ts';
import { WorkStore } from '../../shared/engine/flow/work-store.ts';
import { folderStorage } from '../../shared/engine/storage/folder-storage.ts';
import { scratchFolder } from './files.ts';

export function stepContext({ storage = folderStorage(scratchFolder()), run = 'run', ...sizing } = {}) {
  return {
    storage,
    work: new WorkStore(storage.container('work'), `${run}/`, { codec }),
    cache: new WorkStore(storage.container('work'), 'cache/', { codec }),
    sizing: { ...DEFAULT_SIZING, ...sizing },
    progress: async () => {},
  };
}

/** Drives a flow in this thread. `onStep` sees each step before it runs. */
export function runFlow(flow, operations, context, onStep = () => {}) {
  const registry = new OperationRegistry(operations);
  return drive(
    defineFlow('test', () => flow),
    null,
    registry,
    (name, input) => {
      onStep(name, input);
      return registry.step(name).run(input, context);
    },
  );
}

// The built app, on a worker that asks the test before each replay and each activity whether to die.
import { createRequire } from 'node:module';

const core = createRequire(import.meta.url)('@azure/functions-core');
const register = core.registerFunction;
const waiting = new Map();
let asked = 0;
process.on('message', ({ id, dies }) => waiting.get(id)(dies));

core.registerFunction = (metadata, handler) =>
  register(metadata, async (input, context) => {
    if (metadata.name === 'flow' || metadata.name === 'step') {
      const id = asked++;
      process.send({ id, trigger: metadata.name, input });
      if (await new Promise((resolve) => waiting.set(id, resolve)))
        throw new Error('node exited with code 137');
    }
    return handler(input, context);
  });

await import('./dist/functions.js');

// Preloaded into a process, shortens its intervals and awaited pauses: the polls of models and the waits between
// retries. Deadlines, which use the global setTimeout, stay as they are.
import { syncBuiltinESMExports } from 'node:module';
import timers from 'node:timers/promises';

const SPEED = 5;

const pause = timers.setTimeout;
timers.setTimeout = (milliseconds, ...rest) => pause(milliseconds / SPEED, ...rest);
syncBuiltinESMExports();

const repeat = setInterval;
globalThis.setInterval = (callback, milliseconds, ...rest) => repeat(callback, milliseconds / SPEED, ...rest);

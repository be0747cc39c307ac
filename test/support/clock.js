// Preloaded into a process, puts its Date ahead by the milliseconds that the file CLOCK_FILE holds as a double.
import { openSync, readSync } from 'node:fs';

const realNow = Date.now;
const file = openSync(process.env.CLOCK_FILE);
const ahead = new Float64Array(1);
Date.now = () => {
  readSync(file, ahead, 0, ahead.byteLength, 0);
  return realNow() + ahead[0];
};
globalThis.Date = new Proxy(Date, {
  construct: (real, args, target) => Reflect.construct(real, args.length > 0 ? args : [Date.now()], target),
});

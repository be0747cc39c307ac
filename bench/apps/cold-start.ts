// Prints the milliseconds from importing an app to its first answer. Node's own start-up, which would make any
// two apps look alike, is left out.
import { invoker } from '../../local/host/invoke.ts';
import { findFunction, loadApp } from '../../local/host/load-app.ts';

const [entry, name, row] = process.argv.slice(2);
const startedAt = performance.now();
const app = await loadApp(entry, () => {});
const target = findFunction(app, 'httpTrigger', name);
if (!target) throw new Error(`${entry} has no function ${name}`);
const http = {
  method: 'POST',
  url: 'http://127.0.0.1/api/models/taxi/predict',
  headers: { 'content-type': 'application/json' },
  query: {},
  params: { name: 'taxi' },
  body: { bytes: Buffer.from(row) },
};
const answer = await invoker(app, {}, () => {})(target, { http });
if (Number(answer?.http?.statusCode) !== 200) throw new Error(String(answer?.http?.body?.bytes));
console.log(performance.now() - startedAt);
process.exit(0);

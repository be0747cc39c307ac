import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { loadApp } from '../../local/host/load-app.ts';

const entry = process.argv[2];
process.on('disconnect', () => process.exit());
const { functions } = await loadApp(entry, () => {});
// Some chunks, such as the managed identity's, would otherwise first be loaded on Azure.
for (const chunk of readdirSync(dirname(entry)).filter((file) => file.endsWith('.js')))
  await import(pathToFileURL(join(dirname(entry), chunk)).href);
process.send(functions.map(({ name, trigger }) => ({ ...trigger, name })));

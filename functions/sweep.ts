import type { InvocationContext } from '@azure/functions';
import { sweep } from '../shared/app/runs/sweep.ts';
import { type ListPage, pageLister } from '../shared/engine/storage/list-page.ts';
import { launcher } from './durable.ts';
import { instance, log } from './instance.ts';
import { purgeHistory } from './launch.ts';

let listPage: ListPage | undefined;

export async function tick(context: InvocationContext): Promise<void> {
  listPage ??= pageLister(process.env);
  await sweep({
    storage: instance().storage,
    launch: launcher(context),
    settings: process.env,
    listPage,
    report: (fields) => log(context, 'sweep', fields),
  });
  const instances = await purgeHistory(context);
  if (instances > 0) log(context, 'purge', { instances });
}

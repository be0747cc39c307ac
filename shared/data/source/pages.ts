// A long list stored in pages, so that the step for one item need not fetch them all.

import { mapConcurrently } from '../../concurrently.ts';
import type { WorkStore } from '../../engine/flow/work-store.ts';

const PAGE_ITEMS = 32;

const pageKey = (key: string, page: number) => `${key}-pages/${page}`;

export async function putPages(store: WorkStore, key: string, items: readonly unknown[]): Promise<void> {
  const pages = Array.from({ length: Math.ceil(items.length / PAGE_ITEMS) }, (_, page) => page);
  await mapConcurrently(pages, (page) =>
    store.put(pageKey(key, page), items.slice(page * PAGE_ITEMS, (page + 1) * PAGE_ITEMS)),
  );
}

export async function itemAt<Item>(store: WorkStore, key: string, index: number): Promise<Item> {
  const page = await store.get<Item[]>(pageKey(key, Math.floor(index / PAGE_ITEMS)));
  return page[index % PAGE_ITEMS];
}

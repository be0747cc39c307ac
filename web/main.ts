import { NAME_PATTERN } from '../shared/names.ts';
import { go, HOME } from './addresses.ts';
import { announcer, fill, focusOn, h } from './dom.ts';
import { forgetKeyButton } from './key.ts';
import { loadMetrics } from './metrics.ts';
import type { Page } from './page.ts';
import { homePage } from './pages/home.ts';
import { labelPage } from './pages/label.ts';
import { modelPage } from './pages/model.ts';
import { runPage } from './pages/run.ts';
import { button, faultBox } from './parts/controls.ts';
import { pageHeader } from './parts/layout.ts';
import { API } from './request.ts';

const main = h('main');
let visit: AbortController | undefined;

/** `signal` ends whatever the view still has under way when the user leaves it. */
async function pageAt(hash: string, signal: AbortSignal): Promise<Page> {
  const [, kind, name = '', tab = 'report', version] = hash.split('/');
  await loadMetrics();
  if (!kind) return homePage(signal);
  if (kind === 'runs' && /^[\w-]+$/.test(name)) return runPage(name, signal);
  if (kind !== 'models' || !NAME_PATTERN.test(name)) throw new Error('There is nothing at this address.');
  return tab === 'label' ? labelPage(name) : modelPage(name, tab, version);
}

function faultPage(error: unknown): Page {
  const title = "This page can't be shown";
  const again = button('Try again', () => go(location.hash || HOME));
  return { title, content: [pageHeader(title), faultBox(error), h('div', { class: 'actions' }, again)] };
}

async function show(): Promise<void> {
  const isFirst = !visit;
  visit?.abort();
  visit = new AbortController();
  const { signal } = visit;
  main.ariaBusy = 'true';
  const { title, content } = await pageAt(location.hash, signal).catch(faultPage);
  if (signal.aborted) return;
  const wasOnTab = document.activeElement?.closest('.tabs');
  document.title = `${title} · blobfit`;
  fill(main, content).ariaBusy = null;
  if (isFirst) return;
  scrollTo(0, 0);
  const tab = wasOnTab && main.querySelector<HTMLElement>('.tabs [aria-current]');
  if (tab) tab.focus();
  else focusOn(main.querySelector('h1'));
}

const logo = h(
  'a',
  { class: 'logo', href: HOME },
  h('img', { src: `${API}/console/icon.svg`, alt: '' }),
  'blobfit',
);
fill(document.body, h('header', { class: 'top' }, logo, forgetKeyButton), main, announcer);

// A file dropped beside the drop zone would otherwise be opened in place of the console.
for (const type of ['dragover', 'drop'] as const) {
  addEventListener(type, (event) => {
    if (event.dataTransfer?.types.includes('Files')) event.preventDefault();
  });
}
addEventListener('hashchange', show);
void show();

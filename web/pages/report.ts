import type { ModelOutline } from '../../shared/app/api/responses.ts';
import { getReport } from '../api.ts';
import { type Child, h } from '../dom.ts';
import { button } from '../parts/controls.ts';
import { API } from '../request.ts';

const DOWNLOAD_MILLISECONDS = 60_000;

export async function reportTab({ name, live, versions }: ModelOutline, wanted?: string): Promise<Child> {
  const version =
    wanted && /^\d+$/.test(wanted) ? Number(wanted) : (live ?? versions[versions.length - 1].version);
  const html = await getReport(name, version);
  const held = version !== live && versions.find((entry) => entry.version === version)?.held;
  const save = button('Download', () => download(`${name}-${version}.html`, html));
  return [
    held && h('p', { class: 'caution' }, `This version was held. ${held}`),
    h('div', { class: 'title spread' }, h('h2', {}, `Report of version ${version}`), save),
    reportFrame(`Report of ${name}, version ${version}`, html),
  ];
}

/**
 * A frame can't send the key, and one made by srcdoc or from a blob would inherit this page's ban on inline
 * styles. So the report goes into a blank page that has the report's own policy. No script runs there; sharing
 * the origin only lets this page fill the frame and measure it.
 */
function reportFrame(title: string, html: string): HTMLElement {
  const frame = h('iframe', {
    class: 'report',
    title,
    sandbox: 'allow-same-origin',
    src: `${API}/console/frame.html`,
  });
  frame.addEventListener('load', () => {
    const page = frame.contentDocument;
    if (!page?.defaultView) return;
    const { documentElement: root, body } = new page.defaultView.DOMParser().parseFromString(
      html,
      'text/html',
    );
    // The console has its own heading and margins.
    for (const repeated of body.querySelectorAll('header .brand, header h1')) repeated.remove();
    Object.assign(body.style, { padding: '0', maxWidth: 'none' });
    page.documentElement.replaceWith(root);
    new ResizeObserver(() => {
      // Not at once, as a change of size during the observer's own call is reported as an error.
      requestAnimationFrame(() => {
        frame.style.height = `${Math.ceil(root.getBoundingClientRect().height)}px`;
      });
    }).observe(root);
  });
  return frame;
}

function download(file: string, html: string): void {
  // Not as text/html, which could be opened as a page of this origin.
  const href = URL.createObjectURL(new Blob([html], { type: 'application/octet-stream' }));
  h('a', { href, download: file }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MILLISECONDS);
}

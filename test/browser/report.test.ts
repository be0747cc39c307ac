import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { REPORT_CSP } from '../../shared/report/policy.ts';
import { renderReport } from '../../shared/report/render.ts';
import { exampleReport } from '../report/example.ts';
import { launchBrowser, openPage, scrollsSideways } from '../support/browser.ts';
import { scratchFolder } from '../support/files.ts';

let browser;
beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser.close());

async function openReport(data, options) {
  const file = join(scratchFolder(), 'report.html');
  writeFileSync(file, await renderReport(data));
  const opened = await openPage(browser, options);
  await opened.page.goto(pathToFileURL(file).href);
  return opened;
}

// Short, so that labels keep them whole. The policy is off, so that the escaping alone is on trial.
test.each(['<img src=x>', '</title><u>', '"><u x="', "' x='", '&lt;u&gt;', '</svg><u>', '<!--'])(
  '%s in names and values stays text',
  async (mark) => {
    for (const numClasses of [2, 3]) {
      const data = await exampleReport({ mark, numClasses, rows: 120 });
      const { page, requests, problems } = await openReport(data, { bypassCSP: true });
      expect(await page.locator('img, u, script, :not(svg *)[x]').count()).toBe(0);
      expect(await page.title()).toContain(`${mark}deliveries`);
      expect(await page.locator('h1').textContent()).toBe(`${mark}deliveries`);
      expect(await page.locator('svg text').allTextContents()).toContain(`${mark}North`);
      expect((await page.locator('svg title').allTextContents()).join()).toContain(`${mark}Harbour: `);
      expect(await page.getByRole('img', { name: `Histogram of ${mark}price` }).count()).toBe(1);
      expect(await page.getByRole('columnheader', { name: `${mark}depot` }).count()).toBe(1);
      expect(await page.locator('h2').last().textContent()).toBe('Training');
      expect({ requests, problems }).toEqual({ requests: [page.url()], problems: [] });
    }
  },
);

test('served under its policy, it keeps its style and charts and asks for nothing more', async () => {
  const report = await renderReport(await exampleReport());
  const server = createServer((_, response) => {
    response
      .writeHead(200, { 'content-type': 'text/html', 'content-security-policy': REPORT_CSP })
      .end(report);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  const { page, requests, problems } = await openPage(browser);
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  const roc = await page.getByRole('img', { name: 'ROC curve' }).boundingBox();
  const calibration = await page.getByRole('img', { name: 'Calibration' }).boundingBox();
  expect(roc.width).toBeGreaterThan(300);
  expect(calibration.y).toBe(roc.y);
  expect({ requests, problems }).toEqual({ requests: [page.url()], problems: [] });
});

test.each([2, 14])(
  'with %i classes it fits a phone, and wide tables scroll by keyboard',
  async (numClasses) => {
    const data = await exampleReport({ numClasses, mark: 'long'.repeat(30) });
    const { page } = await openReport(data, { viewport: { width: 340, height: 700 } });
    expect(await scrollsSideways(page)).toBe(false);
    const rows = page.getByRole('region', { name: 'Sample rows' });
    await rows.press('ArrowRight');
    await expect.poll(() => rows.evaluate((region) => region.scrollLeft)).toBeGreaterThan(0);
  },
);

test.each(['light', 'dark'])('text is legible in %s mode', async (colorScheme) => {
  const { page } = await openReport(await exampleReport(), { colorScheme });
  const luminance = async (selector, property) => {
    const colour = await page
      .locator(selector)
      .first()
      .evaluate((node, name) => getComputedStyle(node)[name], property);
    const [r, g, b] = colour.match(/\d+/g).map((channel) => ((channel / 255 + 0.055) / 1.055) ** 2.4);
    return 0.2126 * r + 0.7152 * g + 0.0722 * b;
  };
  const card = await luminance('.card', 'backgroundColor');
  expect(card > 0.5).toBe(colorScheme === 'light');
  for (const selector of ['td', '.note', '.verdict h2', '.warnings code', '.plot text']) {
    const ink = await luminance(selector, 'color');
    expect((Math.max(ink, card) + 0.05) / (Math.min(ink, card) + 0.05)).toBeGreaterThan(4.5);
  }
});

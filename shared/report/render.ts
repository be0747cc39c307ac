import { html, Markup } from '../html/html.ts';
import { shorten } from '../html/text.ts';
import { LEARNERS } from '../learners/registry.ts';
import { taskOf } from '../tasks/registry.ts';
import { counted } from '../words.ts';
import { PAGE_POLICY } from './policy.ts';
import type { ReportData } from './report-data.ts';
import { dataSection } from './sections/data.ts';
import { dependenceSection } from './sections/dependence.ts';
import { ownChartsSection } from './sections/own-charts.ts';
import { trainingSection } from './sections/training.ts';
import { verdictSection } from './sections/verdict.ts';
import { STYLE } from './style.ts';

/** One HTML file that needs no script and no network. */
export async function renderReport(data: ReportData): Promise<string> {
  const { name, version, trainedAt, label, target, evaluations } = data;
  const [task, learner] = await Promise.all([taskOf(target).report(), LEARNERS[data.learner].report()]);
  const facts = [
    version !== undefined && `Version ${version}`,
    trainedAt !== undefined && `${trainedAt.slice(0, 16).replace('T', ' ')} UTC`,
    task.fact(target),
    counted(evaluations.train.metrics.rows, 'training row'),
  ];
  return html`<!doctype html>
    <html lang="en">
    <head>
      <meta charset="utf-8">
      <meta http-equiv="Content-Security-Policy" content="${PAGE_POLICY}">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <title>${name}${version !== undefined && ` version ${version}`} · blobfit report</title>
      <style>${new Markup(STYLE)}</style>
    </head>
    <body>
      <header>
        <p class="brand">blobfit model report</p>
        <h1>${name}</h1>
        <p class="muted">${facts.filter(Boolean).join(' · ')}</p>
        ${label && html`<p class="muted">Predicts <code>${shorten(label.replace(/\s+/g, ' ').trim(), 300)}</code></p>`}
      </header>
      <main>
        ${verdictSection(data, task.verdict(data))}
        ${task.performanceSection(data)}
        ${learner.featuresSection(data.features, data)}
        ${dependenceSection(data, task)}
        ${ownChartsSection(data, task)}
        ${dataSection(data, task)}
        ${trainingSection(data.training)}
      </main>
    </body>
    </html>
  `.text;
}

import type { ModelOutline } from '../../shared/app/api/responses.ts';
import { formatMetric, metricValue } from '../../shared/tasks/metric.ts';
import { count } from '../../shared/words.ts';
import { modelAddress } from '../addresses.ts';
import { setLive } from '../api.ts';
import { type Child, fill, focusOn, h } from '../dom.ts';
import { metricsIn, type NamedMetric, shownMetric } from '../metrics.ts';
import { actionButton, faultSlot } from '../parts/controls.ts';
import { badge, card, foldingTable, link, note, type TableColumn, warningList } from '../parts/layout.ts';
import { judged, moment, type Version } from '../words.ts';

export function versionsTab(
  { name, live, versions }: ModelOutline,
  onLive: (version: number) => void,
): Child {
  const newestFirst = versions.toReversed();
  const comparison = h('div');
  const faults = faultSlot();
  const done = h('div');

  function switchButton({ version }: Version, current: number | null): Child {
    if (version === current) return undefined;
    const text = current !== null && version < current ? `Roll back to ${version}` : `Promote ${version}`;
    return actionButton(text, faults, async () => {
      await setLive(name, version);
      show(version);
      onLive(version);
      const message = h(
        'p',
        { class: 'success' },
        `Version ${version} is live. Every instance follows within seconds.`,
      );
      fill(done, message);
      focusOn(message);
    });
  }

  function show(current: number | null): void {
    const reference = versions.find(({ version }) => version === current);
    const columns: TableColumn<Version>[] = [
      {
        heading: 'Version',
        style: 'leading',
        cell: ({ version, held, createdAt }) => [
          link(modelAddress(name, 'report', version), `Version ${version}`),
          ' ',
          version === current ? badge('live', 'good') : held && badge('held', 'doubt'),
          note(moment(createdAt)),
        ],
      },
      ...metricsIn(...versions.map(judged)).map((metric) => ({
        heading: metric.heading,
        cell: (entry: Version) => metricCell(metric, entry, reference),
        style: 'figure metric',
        folded: metric.heading,
      })),
      { heading: 'Rows', cell: rowsCell, style: 'figure metric', folded: 'Rows' },
      {
        heading: h('span', { class: 'unseen' }, 'Action'),
        cell: (entry) => switchButton(entry, current),
        style: 'figure trailing',
      },
    ];
    fill(comparison, foldingTable('Versions', newestFirst, columns));
  }

  show(live);
  const remarks = newestFirst.map(remarksOn).filter(Boolean);
  return [
    card(
      'Versions',
      note(
        'Small figures are differences from the live version. Versions trained on other data have other test rows.',
      ),
      comparison,
      faults,
      done,
    ),
    remarks.length > 0 && card('Holds, comparisons and warnings', remarks),
  ];
}

function metricCell(metric: NamedMetric, entry: Version, live: Version | undefined): Child {
  const values = judged(entry);
  // Another task's.
  if (!values || !(metric.name in values)) return undefined;
  const shown = shownMetric(metric, values);
  const [own, reference] = [entry, live].map((version) => metricValue(version?.metrics?.test, metric.name));
  if (entry === live || own === undefined || reference === undefined) return shown;
  // Of the figures as they are shown, so that the table adds up.
  const rounded = (value: number) => Number(formatMetric(metric, value).replaceAll(',', ''));
  const change = rounded(own) - rounded(reference);
  if (change === 0) return [shown, note('same')];
  const style = change > 0 === metric.higherIsBetter ? 'note better' : 'note worse';
  return [shown, h('p', { class: style }, (change < 0 ? '−' : '+') + formatMetric(metric, Math.abs(change)))];
}

function rowsCell(entry: Version): Child {
  const metrics = judged(entry);
  return metrics ? [count(metrics.rows), note(entry.metrics?.test ? 'test' : 'training')] : '–';
}

function remarksOn({ version, held, comparison, warnings = [] }: Version): Child {
  const remarks = [...(held ? [{ code: 'was held', message: held }] : []), ...warnings];
  const compared = comparison && !held?.includes(comparison) && note(comparison);
  if (remarks.length === 0 && !compared) return undefined;
  return [h('h3', {}, `Version ${version}`), compared, warningList(remarks)];
}

import type { ModelOutline } from '../../shared/app/api/responses.ts';
import { type ModelTab, modelAddress } from '../addresses.ts';
import { getData, listModels, listRuns } from '../api.ts';
import { type Child, fill, h } from '../dom.ts';
import type { Page } from '../page.ts';
import { faultBox } from '../parts/controls.ts';
import { badge, card, link, note, pageHeader, table } from '../parts/layout.ts';
import { pipelineEditor } from '../parts/pipeline-editor.ts';
import { runList } from '../parts/run-list.ts';
import { byteSize } from '../words.ts';
import { predictTab } from './predict.ts';
import { reportTab } from './report.ts';
import { versionsTab } from './versions.ts';

type Tab = [id: ModelTab, title: string, content: () => Promise<Child> | Child];

export async function modelPage(name: string, tab: string, version?: string): Promise<Page> {
  // From the list, which answers even where the live version is damaged and has to be rolled back.
  const model = (await listModels()).find((candidate) => candidate.name === name);
  const status = h('span');
  const showLive = (live: ModelOutline['live']) =>
    fill(status, live === null ? badge('nothing live', 'plain') : badge(`version ${live} live`, 'good'));
  showLive(model?.live ?? null);

  const tabs: Tab[] = [
    ['runs', 'Runs', async () => card('Runs', runList(await listRuns(name)))],
    ['pipeline', 'Pipeline', () => pipelineTab(name)],
  ];
  if (model) {
    tabs.unshift(
      ['report', 'Report', () => reportTab(model, version)],
      ['predict', 'Predict', () => predictTab(name)],
      ['versions', 'Versions', () => versionsTab(model, showLive)],
    );
  }
  const [current, title, content] = tabs.find(([id]) => id === tab) ?? tabs[0];
  const links = tabs.map(([id, text]) =>
    h('a', { href: modelAddress(name, id), 'aria-current': id === current && 'page' }, text),
  );
  return {
    title: `${title} · ${name}`,
    content: [
      pageHeader(name, { beside: status }),
      h('nav', { class: 'tabs', 'aria-label': name }, links),
      await Promise.resolve(content()).catch(faultBox),
    ],
  };
}

async function pipelineTab(name: string): Promise<Child> {
  const { pipeline, files, sourcePath } = await getData(name);
  return [
    card(
      'Pipeline',
      pipelineEditor(
        name,
        pipeline,
        files.length > 0 && link(modelAddress(name, 'label'), 'Pick the label from a list'),
      ),
    ),
    card(
      'Data',
      note(`The files in data/${name}/.`, sourcePath !== undefined && ` The pipeline reads ${sourcePath}.`),
      files.length === 0
        ? note('There are none.')
        : table('Data files', files, [
            {
              heading: 'File',
              cell: ({ path, test }) => [h('bdi', {}, path), ' ', test && badge('test', 'plain')],
              style: 'wrap',
            },
            { heading: 'Size', cell: ({ size }) => byteSize(size), style: 'figure' },
          ]),
    ),
  ];
}

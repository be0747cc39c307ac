import type { Run } from '../../shared/app/api/responses.ts';
import { runAddress } from '../addresses.ts';
import { h } from '../dom.ts';
import { duration, moment } from '../words.ts';
import { badge, foldingTable, link, note, type Tone } from './layout.ts';

const TONES: Record<Run['status'], Tone> = {
  queued: 'busy',
  running: 'busy',
  succeeded: 'good',
  failed: 'bad',
  cancelled: 'plain',
  skipped: 'plain',
};

export const statusBadge = ({ status }: Run) => badge(status, TONES[status]);

export function runList(runs: readonly Run[]): HTMLElement {
  if (runs.length === 0) return note('No runs yet.');
  return foldingTable('Runs', runs, [
    { heading: 'Run', cell: ({ id }) => link(runAddress(id), id) },
    { heading: 'Status', cell: statusBadge },
    { heading: 'Outcome', cell: (run) => h('span', { class: 'clipped' }, outcomeOf(run)), style: 'roomy' },
    { heading: 'Began', cell: ({ createdAt }) => moment(createdAt), style: 'muted spare' },
    { heading: 'Took', cell: duration, style: 'figure muted spare' },
  ]);
}

function outcomeOf({ status, kind, error, version, held, unchanged }: Run): string | undefined {
  if (status !== 'succeeded') return error?.message;
  return kind === 'train'
    ? `${unchanged ? 'Same as version' : 'Version'} ${version}${held ? ', held' : ''}`
    : `Scored with version ${version}`;
}

// Writes out an automatic pipeline in full, for editing.

import { Document, isScalar, type Node, visit } from 'yaml';
import { LEARNERS } from '../../learners/registry.ts';
import { LEARNER_SCHEMAS } from '../spec/learner-keys.ts';
import type { Pipeline } from '../spec/parse-pipeline.ts';
import type { AutomaticChoice } from './automatic-stages.ts';

/** Parameters up to this long share their stage's line. */
const SHORT_PARAMS = 90;
const WIDEST_ALIGNED_NAME = 32;
/** Controls, line separators, marks that reorder text, and code points that YAML forbids. */
const UNPRINTABLE = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}\ufeff\ufffe\uffff]/gu;

export function printPipeline(
  { source, label, taskOptions, learner }: Pick<Pipeline, 'source' | 'label' | 'taskOptions' | 'learner'>,
  { stages, columns }: AutomaticChoice,
): string {
  const defaults = new Map(Object.entries(LEARNER_SCHEMAS[learner.type].parse({})));
  const changed = Object.entries(learner.params).filter(([key, value]) => value !== defaults.get(key));
  const { automatic } = LEARNERS[learner.type];
  const last = { type: learner.type, params: Object.fromEntries(changed), note: automatic?.note };
  const width = Math.min(WIDEST_ALIGNED_NAME, Math.max(...columns.map(({ name }) => name.length)));
  return [
    '# What each column was taken for. Edit the stages below to change it.',
    ...columns.map(({ name, reason }) => `#   ${printable(name).padEnd(width)}  ${reason}`),
    '',
    toYaml({ source: Object.keys(source).length > 0 ? source : undefined, label, ...taskOptions }),
    '',
    'stages:',
    ...[...stages, last].flatMap(({ type, params, note }) => [
      ...(note ? [`  # ${note}`] : []),
      toYaml([{ [type]: params }]).replace(/^/gm, '  '),
    ]),
    '',
    `# Chooses ${automatic?.tunedParam} by cross-validation on the training rows.`,
    'tune: { grid: auto }',
  ].join('\n');
}

function printable(text: string): string {
  return text.replace(
    UNPRINTABLE,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

function toYaml(value: unknown): string {
  const document = new Document(value, { aliasDuplicateObjects: false });
  const isShort = (node: Node) => JSON.stringify(node).length < SHORT_PARAMS;
  visit(document, {
    Scalar(_, node) {
      if (typeof node.value !== 'string') return;
      const isStatement = node.value.startsWith('SELECT\n') && node.value.endsWith('__THIS__');
      const text = isStatement ? node.value.replaceAll('\n', '') : node.value;
      if (printable(text) !== text) node.type = 'QUOTE_DOUBLE';
      else if (isStatement) node.type = 'BLOCK_LITERAL';
    },
    Seq(_, node) {
      node.flow = node.items.every(isScalar);
    },
    Map(key, node) {
      node.flow = key === 'value' && !node.has('statement') && isShort(node);
    },
  });
  // What is still unprintable lies within double quotes, where an escape stands for it.
  const lines = document.toString({ lineWidth: 0, doubleQuotedAsJSON: true }).trimEnd().split('\n');
  return lines.map(printable).join('\n');
}

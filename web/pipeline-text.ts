import { quoteName } from '../shared/data/sql/quote.ts';

export type PipelineValue = string | number | boolean;

const PLAIN = /^(?!(true|false|null|yes|no|on|off|y|n)$)[a-z_]\w*$/i;
/** JSON leaves these as they are, and YAML forbids them or takes them for line ends. */
const UNPRINTABLE = /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g;

/** The label is SQL inside YAML; the columns to ignore are bare names. */
export function pipelineText(
  label: string,
  keys: Record<string, PipelineValue | undefined>,
  ignore: string[],
): string {
  const lines = [`label: ${yaml(quoteName(label))}`];
  for (const [key, value] of Object.entries(keys))
    if (value !== undefined) lines.push(`${key}: ${yaml(value)}`);
  if (ignore.length > 0) lines.push(`ignore: [${ignore.map(yaml).join(', ')}]`);
  return `${lines.join('\n')}\n`;
}

function yaml(value: PipelineValue): string {
  if (typeof value === 'string' && PLAIN.test(value)) return value;
  return JSON.stringify(value).replace(
    UNPRINTABLE,
    (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

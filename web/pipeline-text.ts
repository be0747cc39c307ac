import { quoteName } from '../shared/data/sql/quote.ts';

type Value = string | number | boolean;

const PLAIN = /^(?!(true|false|null|yes|no|on|off|y|n)$)[a-z_]\w*$/i;
/** JSON leaves these as they are, and YAML forbids them or takes them for line ends. */
const UNPRINTABLE = /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g;

/** The label is SQL inside YAML; the columns to ignore are bare names. */
export function pipelineText({
  label,
  positive,
  ignore,
}: {
  label: string;
  positive?: Value;
  ignore: string[];
}): string {
  const lines = [`label: ${yaml(quoteName(label))}`];
  if (positive !== undefined) lines.push(`positive: ${yaml(positive)}`);
  if (ignore.length > 0) lines.push(`ignore: [${ignore.map(yaml).join(', ')}]`);
  return `${lines.join('\n')}\n`;
}

function yaml(value: Value): string {
  if (typeof value === 'string' && PLAIN.test(value)) return value;
  return JSON.stringify(value).replace(
    UNPRINTABLE,
    (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

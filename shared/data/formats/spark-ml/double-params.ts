// Spark reads a double parameter only if it has a point, and spells the infinities in its own way.

const DOUBLE_PARAMS = new Set([
  'max',
  'min',
  'minTF',
  'missingValue',
  'p',
  'splits',
  'splitsArray',
  'threshold',
  'thresholds',
]);

/** `doubles` are those that only this stage has. */
export function paramsToJson(params: Record<string, unknown>, doubles: readonly string[] = []): string {
  const isDouble = (name: string) => DOUBLE_PARAMS.has(name) || doubles.includes(name);
  const members = Object.entries(params)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `"${name}":${isDouble(name) ? doubleToJson(value) : JSON.stringify(value)}`);
  return `{${members.join(',')}}`;
}

export function paramFromJson(name: string, value: unknown): unknown {
  if (!DOUBLE_PARAMS.has(name)) return value;
  if (Array.isArray(value)) return value.map((item) => paramFromJson(name, item));
  return typeof value === 'string' ? value.replace(/Inf$/, 'Infinity') : value;
}

function doubleToJson(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(doubleToJson).join(',')}]`;
  const text = String(value);
  if (!Number.isFinite(Number(value))) return `"${text.replace('Infinity', 'Inf')}"`;
  return /[.e]/.test(text) ? text : `${text}.0`;
}

import { unsupported } from './load-app.ts';

export type RouteValues = Record<string, string>;

const PARAMETER = /^\{(\*{0,2})(\w+)((?::[^?=]+)?)(?:(\?)|=(.*))?\}$/;
const CONSTRAINTS = new Map([
  ['int', (value: string) => /^[+-]?\d+$/.test(value) && Number(value) === (Number(value) | 0)],
  ['alpha', (value: string) => /^[a-z]*$/i.test(value)],
  ['bool', (value: string) => /^(true|false)$/i.test(value)],
]);

/** Takes what it needs from the path's segments, and says whether they fit. */
type Matcher = (segments: string[], values: RouteValues) => boolean;

/** Compiles an ASP.NET route template: literals, `{name}`, `{name?}`, `{name=default}`, `{name:int}`, `{*rest}`. */
export function compileRoute(template: string): (segments: string[]) => RouteValues | undefined {
  const parts = template.split('/').filter(Boolean);
  const matchers = parts.map(compileSegment);
  const maxSegments = parts.at(-1)?.startsWith('{*') ? Number.POSITIVE_INFINITY : parts.length;
  return (segments) => {
    const values: RouteValues = {};
    return segments.length <= maxSegments && matchers.every((fits) => fits(segments, values))
      ? values
      : undefined;
  };
}

function compileSegment(part: string, index: number): Matcher {
  if (!part.includes('{')) {
    const literal = part.toLowerCase();
    return (segments) => segments[index]?.toLowerCase() === literal;
  }
  const parameter = PARAMETER.exec(part);
  if (!parameter) throw unsupported(`the route segment ${part}`);
  const [, catchAll, name, constraints, optional, byDefault] = parameter;
  const checks = constraints
    .split(':')
    .slice(1)
    .map((constraint) => {
      const check = CONSTRAINTS.get(constraint);
      if (!check) throw unsupported(`the route constraint ${constraint}`);
      return check;
    });
  return (segments, values) => {
    const value = (catchAll ? segments.slice(index).join('/') || undefined : segments[index]) ?? byDefault;
    if (value === undefined) return Boolean(optional || catchAll);
    values[name] = value;
    return value !== '' && checks.every((check) => check(value));
  };
}

/** As ASP.NET does, decodes everything but `%2F` and escapes that aren't UTF-8, and ignores one closing slash. */
export function pathSegments(pathname: string): string[] {
  const segments = pathname.split('/').slice(1);
  if (segments.at(-1) === '') segments.pop();
  return segments.map((segment) => segment.replace(/(?:%(?!2f)[\da-f]{2})+/gi, decodeOrKeep));
}

function decodeOrKeep(escapes: string): string {
  try {
    return decodeURIComponent(escapes);
  } catch {
    return escapes;
  }
}

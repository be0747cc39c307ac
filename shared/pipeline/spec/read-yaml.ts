// YAML or JSON, checked against a schema, with faults reported by line.
import { type Document, isMap, isNode, isScalar, LineCounter, parseDocument } from 'yaml';
import * as z from 'zod';
import { toDotPath } from 'zod/v4/core';
import { UserError } from '../../errors.ts';
import { describeUnknownKey, placeForValue } from './key-advice.ts';
import type { PipelineFile } from './pipeline-store.ts';

type Issue = z.core.$ZodIssue;
type Path = readonly PropertyKey[];

export type FaultAt = (path: Path, message: string) => UserError;

export interface Checked<Value> {
  value: Value;
  /** Whether the file itself gives this key, rather than a default. */
  isWritten(path: Path): boolean;
  /** For a fault that the schema can't see. */
  faultAt: FaultAt;
}

/** `complete` may add what the file leaves implied, before the schema sees it. */
export function readYaml<Schema extends z.ZodType>(
  { path: file, text }: PipelineFile,
  schema: Schema,
  complete = (content: object, _faultAt: FaultAt) => content,
): Checked<z.output<Schema>> {
  const lines = new LineCounter();
  const fault = (offset: number, message: string) => {
    const line = Math.max(1, lines.linePos(offset).line);
    return new UserError('bad-pipeline', `${file}, line ${line}: ${message}`, { file, line });
  };

  const document = parseDocument(text.replace(/\r(?!\n)/g, '\n'), {
    lineCounter: lines,
    prettyErrors: false,
  });
  // A warning means that text was dropped: in `!cancelled` or `! (a > 1)`, YAML takes the `!` for a tag.
  const [problem] = [...document.errors, ...document.warnings];
  if (problem) {
    throw fault(
      problem.pos[0],
      `this is not valid YAML. ${problem.message}. Check the indentation, and put a value in double quotes if it begins with a quote mark or a symbol.`,
    );
  }

  let content: unknown;
  try {
    content = document.toJS();
  } catch (error) {
    throw fault(0, `this is not valid YAML. ${error instanceof Error ? error.message : error}.`);
  }
  if (content === null)
    throw fault(0, 'the pipeline is empty. It needs at least a label, such as `label: churned`.');

  if (typeof content !== 'object' || Array.isArray(content))
    throw fault(
      0,
      'this is not a pipeline, which is made of keys such as `label: churned`. Is it a data file?',
    );

  const faultAt = (path: Path, message: string, pointedAt = path) => {
    const where = path.length > 0 ? `${toDotPath(path)}: ` : '';
    return fault(offsetOf(document, pointedAt), `${where}${message}${/[.?]$/.test(message) ? '' : '.'}`);
  };
  const result = schema.safeParse(complete(content, faultAt), { error: describeIssue });
  if (result.success)
    return { value: result.data, isWritten: (path) => valueAt(content, path) !== undefined, faultAt };
  const issue = mostTelling(result.error.issues);
  const { path, message } = issue;
  if (issue.code === 'unrecognized_keys')
    throw faultAt(path, describeUnknownKey(issue.keys[0], path, schema), [...path, issue.keys[0]]);
  const place = placeForValue(valueAt(content, path), path, schema);
  throw faultAt(path, place ? `${message.replace(/\.$/, '')}. ${place}` : message);
}

/** For a value whose schema depends on other keys. */
export function issueWith(schema: z.ZodType, value: unknown): Issue | undefined {
  const { error } = schema.safeParse(value, { error: describeIssue });
  return error && mostTelling(error.issues);
}

function valueAt(value: unknown, [key, ...rest]: Path): unknown {
  if (key === undefined) return value;
  if (typeof value !== 'object' || value === null || !Object.hasOwn(value, key)) return undefined;
  return valueAt(Reflect.get(value, key), rest);
}

function describeIssue(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === 'invalid_type' && issue.input === undefined) return 'this key is required';
  if (issue.code === 'invalid_type' && issue.expected === 'array') return 'expected a list, such as [a, b]';
  if (issue.code === 'invalid_type' && issue.inst instanceof z.ZodObject)
    return `expected keys with values. Known here: ${Object.keys(issue.inst.shape).join(', ')}`;
  return undefined;
}

/**
 * A newer format explains an unknown key, and a misspelt key a missing one. Of a union's branches, the one that
 * the value got into says most.
 */
function mostTelling(issues: readonly Issue[]): Issue {
  const issue =
    issues.find(({ path }) => path[0] === 'formatVersion') ??
    issues.find(({ code }) => code === 'unrecognized_keys') ??
    issues[0];
  if (issue.code !== 'invalid_union') return issue;
  const inner = issue.errors
    .map(mostTelling)
    .find(({ code, path }) => path.length > 0 || (code !== 'invalid_type' && code !== 'invalid_value'));
  return inner ? { ...inner, path: [...issue.path, ...inner.path] } : issue;
}

function offsetOf(document: Document, path: Path): number {
  if (path.length === 0) return 0;
  const parent = document.getIn(path.slice(0, -1), true);
  const node = isMap(parent)
    ? parent.items.find(({ key }) => isScalar(key) && String(key.value) === path.at(-1))?.key
    : document.getIn(path, true);
  return isNode(node) && node.range ? node.range[0] : offsetOf(document, path.slice(0, -1));
}

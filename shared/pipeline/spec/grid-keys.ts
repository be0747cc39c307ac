// Which parameter of which stage a key of `tune.grid` means.

import * as z from 'zod';
import { quote } from '../../errors.ts';
import { isLearner, LEARNERS } from '../../learners/registry.ts';
import { nearestName } from '../../suggest.ts';
import { taskOf } from '../../tasks/registry.ts';
import { placesIn } from './key-places.ts';
import { PARAM_SCHEMAS } from './learner-keys.ts';

export interface GridKey {
  path: string[];
  /** Such as `numFeatures` or `HashingTF.numFeatures`. */
  name: string;
  /** What comes before the dot. */
  owner?: string;
  param: string;
  values: unknown;
}

/** With the nested form spelt out. */
export function gridKeys(grid: unknown): GridKey[] {
  const keyAt = (keys: string[], values: unknown): GridKey => {
    const name = keys.join('.');
    const dot = name.lastIndexOf('.');
    const owner = dot < 0 ? undefined : name.slice(0, dot);
    return { path: ['tune', 'grid', ...keys], name, owner, param: name.slice(dot + 1), values };
  };
  return Object.entries(isMap(grid) ? grid : {}).flatMap(([key, values]) =>
    /^[A-Z]/.test(key) && isMap(values) && Object.keys(values).length > 0
      ? Object.entries(values).map(([param, inner]) => keyAt([key, param], inner))
      : keyAt([key], values),
  );
}

const isMap = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** The schema of each parameter of a stage or a learner. */
export function paramsOf(type: string): Map<string, z.core.$ZodType> {
  const places = Object.hasOwn(PARAM_SCHEMAS, type) ? placesIn(PARAM_SCHEMAS[type]) : [];
  return new Map(
    places.filter(({ parents }) => parents.length === 0).map(({ key, schema }) => [key, schema]),
  );
}

/** The places among the pipeline's stages that the key may mean. The learner wins a tie. */
export function stagesMeant({ owner, param }: GridKey, types: readonly string[]): number[] {
  const meant = stagesNamed(owner, types).filter((at) => paramsOf(types[at]).has(param));
  const learner = meant.find((at) => isLearner(types[at]));
  return learner === undefined ? meant : [learner];
}

/** Whether a stage of this type has the parameter, and takes every value. */
export function takes(type: string, key: GridKey): boolean {
  const schema = stagesMeant(key, [type]).length > 0 && paramsOf(type).get(key.param);
  return Boolean(schema && z.array(schema).min(1).safeParse(key.values).success);
}

function stagesNamed(owner: string | undefined, types: readonly string[]): number[] {
  return [...types.keys()].filter((at) => [undefined, types[at], numbered(types, at)].includes(owner));
}

/** Counts among the stages of one type, as scikit-learn's `make_pipeline` does. */
function numbered(types: readonly string[], at: number): string {
  return `${types[at]}-${types.slice(0, at + 1).filter((type) => type === types[at]).length}`;
}

function stageName(types: readonly string[], at: number): string {
  return types.indexOf(types[at]) === types.lastIndexOf(types[at]) ? types[at] : numbered(types, at);
}

function whyUntunable(types: readonly string[], at: number, param: string): string | undefined {
  if (at > types.findIndex(isLearner)) return `${types[at]} follows the learner, so it changes no score`;
  if (param === 'labelCol') return 'scores for different labels cannot be compared';
  const outputs = isLearner(types[at])
    ? taskOf(LEARNERS[types[at]]).outputColumns.map((key) => `${key}Col`)
    : ['outputCol', 'outputCols', 'featuresCol'];
  return outputs.includes(param) ? 'it only names an output' : undefined;
}

/** Why the key does not mean exactly one parameter that can be tuned, if it doesn't. */
export function faultOfKey(key: GridKey, types: readonly string[]): string | undefined {
  const meant = stagesMeant(key, types);
  if (meant.length === 0) return describeUnknown(key, types);
  const reasons = meant.map((at) => whyUntunable(types, at, key.param));
  if (reasons.every(Boolean)) return `${key.param} can't be tuned: ${reasons[0]}. Remove it from the grid`;
  if (meant.length === 1) return undefined;
  const names = meant.filter((_, i) => !reasons[i]).map((at) => `${stageName(types, at)}.${key.param}`);
  return `${meant.length} stages have ${key.param}. Say which: ${names.join(' or ')}`;
}

function describeUnknown(key: GridKey, types: readonly string[]): string {
  const { name, owner, param } = key;
  const tunable = (at: number) =>
    [...paramsOf(types[at]).keys()].filter((known) => !whyUntunable(types, at, known));
  const named = stagesNamed(owner, types);
  const all = [...types.keys()];
  const listed = (named.length > 0 ? named : all).filter((at) => tunable(at).length > 0);
  const nearest = nearestName(param, all.flatMap(tunable));
  const spellings = all
    .filter((at) => nearest !== undefined && tunable(at).includes(nearest))
    .map((at) => `${stageName(types, at)}.${nearest}`);
  const guess = spellings.length > 0 ? `Did you mean ${spellings.map(quote).join(' or ')}?` : undefined;
  return [
    `unknown key ${quote(name)}.`,
    named.length === 0 && `The pipeline has no stage ${quote(owner ?? '')}.`,
    whereElse(key, types) ?? guess,
    `Known here: ${listed.map((at) => `${stageName(types, at)} has ${tunable(at).join(', ')}`).join('; ')}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** For a parameter of a stage or a learner that the pipeline does not list. */
function whereElse(key: GridKey, types: readonly string[]): string | undefined {
  const { owner, param } = key;
  const having = Object.keys(PARAM_SCHEMAS).filter((type) => paramsOf(type).has(param));
  const others = having.filter((type) => !types.includes(type) && (owner ?? type) === type);
  if (others.length === 0) return undefined;
  const taking = others.filter((type) => takes(type, key));
  const all = (taking.length > 0 ? taking : others).filter(isLearner);
  // One for each task is advice enough.
  const learners = all.filter(
    (type) => type === all.find((first) => LEARNERS[first].task === LEARNERS[type].task),
  );
  if (learners.length > 0) return `To tune it, make ${learners.join(' or ')} the learner under stages.`;
  return types.length > 1
    ? `It is a parameter of ${others.join(' and ')}, which stages does not list.`
    : `It is a parameter of ${others.join(' and ')}. ${WRITE_OUT_STAGES}`;
}

export const WRITE_OUT_STAGES =
  "Automatic stages can't be tuned: write them out with `blobfit init`, and then add the grid.";

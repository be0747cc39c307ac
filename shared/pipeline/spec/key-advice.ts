// What to say of a key that is unknown, or whose value is of the wrong kind, where it stands.
import * as z from 'zod';
import { quote } from '../../errors.ts';
import { nearestName, spelling } from '../../suggest.ts';
import { ENTRY, isUnder, type Place, placesIn, showPlace } from './key-places.ts';
import { sparkAdvice } from './spark-names.ts';

const SHOWN_PLACES = 3;

type Path = readonly PropertyKey[];

export function describeUnknownKey(key: string, path: Path, schema: z.ZodType): string {
  // Among a stage's parameters, a stray one was not meant for the grid.
  const places = path[0] === 'stages' ? placesIn(schema) : placesFor(path, schema);
  const known = [...new Set(places.filter((place) => isUnder(place, path)).map((place) => place.key))];
  const lacking = sparkAdvice(key, path);
  const hints = lacking ? [lacking] : hintsFor(key.replace(/^(\w+\.)+/, ''), path, known, places);
  return [`unknown key ${quote(key)}.`, ...hints, `Known here: ${known.join(', ')}.`].join(' ');
}

/** The schema's places and those in `tune.grid`, which takes a list for any parameter of a stage. The nearest first. */
function placesFor(path: Path, schema: z.ZodType): Place[] {
  const places = placesIn(schema);
  const inGrid = places
    .filter(({ parents }) => parents.length === 3 && parents[0] === 'stages' && parents[1] === ENTRY)
    .map(({ key, schema }) => ({ key, parents: ['tune', 'grid'], schema: z.array(schema) }));
  return path[0] === 'tune' ? [...inGrid, ...places] : [...places, ...inGrid];
}

function hintsFor(key: string, path: Path, known: string[], places: Place[]): string[] {
  const nearest = nearestName(key, known);
  const question = nearest ? [`Did you mean ${quote(nearest)}?`] : [];
  if (nearest && spelling(nearest) === spelling(key)) return question;
  // Beside a near name, the same parameter of other stages is no help.
  const others = places.filter((place) => !isUnder(place, path) && !(nearest && isSibling(place, path)));
  const same = others.filter((place) => spelling(place.key) === spelling(key));
  if (same.length > 0) return [...question, `It belongs elsewhere: ${showPlaces(same)}.`];
  const misspelt = nearest
    ? undefined
    : nearestName(
        key,
        others.map((place) => place.key),
      );
  const meant = others.filter((place) => place.key === misspelt);
  return meant.length > 0 ? [`Did you mean ${showPlaces(meant)}?`] : question;
}

/** Such as `threshold: 0.4` under tune, which would do for the learner. */
export function placeForValue(value: unknown, path: Path, schema: z.ZodType): string | undefined {
  const parents = path.slice(0, -1);
  const fitting = placesFor(path, schema).filter(
    (place) =>
      place.key === path.at(-1) &&
      !isUnder(place, parents) &&
      !isSibling(place, parents) &&
      z.safeParse(place.schema, value).success,
  );
  return value !== undefined && fitting.length > 0
    ? `Such a value belongs elsewhere: ${showPlaces(fitting)}.`
    : undefined;
}

/** Whether both are the settings of entries of one list. */
function isSibling({ parents }: Place, path: Path): boolean {
  return (
    typeof path[1] === 'number' && path.length > 2 && parents.length === path.length && parents[0] === path[0]
  );
}

function showPlaces(places: readonly Place[]): string {
  // Many learners share a parameter, and must not crowd out a place of another kind.
  const kinds = places.map(({ parents }) => parents.slice(0, 2).join());
  const firstOfEach = places.filter((_, at) => kinds.indexOf(kinds[at]) === at);
  const all = [...new Set([...firstOfEach, ...places].map(showPlace))];
  const shown = all.slice(0, SHOWN_PLACES).join(' or ');
  return all.length > SHOWN_PLACES ? `${shown}, among others` : shown;
}

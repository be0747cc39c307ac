import { MICROS_PER_DAY, MICROS_PER_SECOND } from '../../table/values.ts';

/** How many microseconds a zone's clocks are ahead of UTC at an instant. */
export type Zone = (micros: number) => number;

const UTC: Zone = () => 0;
const OFFSET = /^(?:UTC?|GMT)?([+-])(?:(\d\d?)(?::(\d\d?)(?::(\d\d))?)?|(\d\d)(\d\d)(\d\d)?)$/;
const MAX_OFFSET_SECONDS = 18 * 3600;
const REMEMBERED = 4096;
const regions = new Map<string, Zone | undefined>();

/** `Z`, `UTC`, an offset such as `+05:30`, or a region such as `America/New_York`. */
export function findZone(name: string): Zone | undefined {
  if (name === 'Z' || name === 'UTC' || name === 'GMT' || name === 'UT') return UTC;
  const seconds = offsetSeconds(name);
  if (seconds !== undefined) return () => seconds * MICROS_PER_SECOND;
  if (!/^[A-Z][\w/+-]{1,40}$/.test(name)) return undefined;
  if (regions.size >= REMEMBERED) regions.clear();
  if (!regions.has(name)) regions.set(name, regionZone(name));
  return regions.get(name);
}

function offsetSeconds(text: string): number | undefined {
  const match = OFFSET.exec(text);
  if (!match) return undefined;
  const [hours, minutes, seconds] = [2, 3, 4].map((group) => Number(match[group] ?? match[group + 3] ?? 0));
  const total = hours * 3600 + minutes * 60 + seconds;
  if (minutes > 59 || seconds > 59 || total > MAX_OFFSET_SECONDS) return undefined;
  return match[1] === '-' ? -total : total;
}

function regionZone(timeZone: string): Zone | undefined {
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  } catch {
    return undefined;
  }
  const lookUp: Zone = (micros) => {
    const date = new Date(Math.floor(micros / 1000));
    if (Number.isNaN(date.getTime())) return 0;
    return (offsetSeconds(format.format(date).split(' ').at(-1) ?? '') ?? 0) * MICROS_PER_SECOND;
  };
  // Intl takes microseconds a call, and only a day on which the clocks change needs it for each row.
  const steadyOffsets = new Map<number, number | null>();
  return (micros) => {
    const day = Math.floor(micros / MICROS_PER_DAY);
    if (!steadyOffsets.has(day)) {
      if (steadyOffsets.size >= 8 * REMEMBERED) steadyOffsets.clear();
      const offset = lookUp(day * MICROS_PER_DAY);
      steadyOffsets.set(day, offset === lookUp((day + 1) * MICROS_PER_DAY) ? offset : null);
    }
    return steadyOffsets.get(day) ?? lookUp(micros);
  };
}

/** A time that the clocks skip or repeat takes the offset from before the change, as in Java. */
export function localToUtc(local: number, zone: Zone): number {
  const before = zone(local - MICROS_PER_DAY);
  const after = zone(local + MICROS_PER_DAY);
  return local - (zone(local - before) !== before && zone(local - after) === after ? after : before);
}

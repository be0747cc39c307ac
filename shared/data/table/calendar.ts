// The proleptic Gregorian calendar in plain arithmetic: a Date for each cell would be too slow.
// Years are counted from 1 March, which puts the leap day last.

const DAYS_PER_ERA = 146_097;
const DAYS_FROM_YEAR_0_TO_1970 = 719_468;

export interface CivilDate {
  year: number;
  /** 1 to 12. */
  month: number;
  day: number;
}

export function daysSince1970(year: number, month: number, day: number): number {
  const marchYear = month > 2 ? year : year - 1;
  const marchMonth = month > 2 ? month - 3 : month + 9;
  return daysBefore(marchYear) + Math.floor((153 * marchMonth + 2) / 5) + day - 1 - DAYS_FROM_YEAR_0_TO_1970;
}

export function civilDate(days: number): CivilDate {
  const sinceYear0 = days + DAYS_FROM_YEAR_0_TO_1970;
  let marchYear = Math.floor((sinceYear0 * 400) / DAYS_PER_ERA) + 1;
  while (daysBefore(marchYear) > sinceYear0) marchYear--;
  const dayOfYear = sinceYear0 - daysBefore(marchYear);
  const marchMonth = Math.floor((5 * dayOfYear + 2) / 153);
  const day = dayOfYear - Math.floor((153 * marchMonth + 2) / 5) + 1;
  return marchMonth < 10
    ? { year: marchYear, month: marchMonth + 3, day }
    : { year: marchYear + 1, month: marchMonth - 9, day };
}

export function daysInMonth(year: number, month: number): number {
  if (month === 2) return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
  return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
}

function daysBefore(marchYear: number): number {
  return (
    365 * marchYear + Math.floor(marchYear / 4) - Math.floor(marchYear / 100) + Math.floor(marchYear / 400)
  );
}

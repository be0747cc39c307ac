/** What a condition may be for some row. Null needs no tracking: no AND, OR or NOT makes it decide. */
export interface Outcomes {
  mayHold: boolean;
  mayFail: boolean;
}

export const ANYTHING: Outcomes = { mayHold: true, mayFail: true };

export const all = (parts: Outcomes[]): Outcomes => ({
  mayHold: parts.every((part) => part.mayHold),
  mayFail: parts.some((part) => part.mayFail),
});
export const negate = ({ mayHold, mayFail }: Outcomes): Outcomes => ({ mayHold: mayFail, mayFail: mayHold });
export const any = (parts: Outcomes[]): Outcomes => negate(all(parts.map(negate)));

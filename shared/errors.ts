/** Where in the user's input a fault lies. Lines and rows count from 1. */
export interface FaultLocation {
  file?: string;
  line?: number;
  row?: number;
  column?: string;
}

/** A fault that only the user can mend. Its message names the cause and the fix; it is never retried. */
export class UserError extends Error {
  override readonly name = 'UserError';

  constructor(
    readonly code: string,
    message: string,
    readonly location: FaultLocation = {},
  ) {
    super(message);
  }
}

export interface Warning {
  code: string;
  message: string;
}

/** An error as plain data, to cross a thread, an activity or a run record. */
export interface Failure extends FaultLocation {
  code: string;
  message: string;
}

export const INTERNAL_FAILURE = 'internal';

export function toFailure(error: unknown): Failure {
  if (error instanceof UserError) return { code: error.code, message: error.message, ...error.location };
  const message = error instanceof Error ? error.message : String(error);
  return { code: INTERNAL_FAILURE, message: redact(message) };
}

export function fromFailure({ code, message, ...location }: Failure): Error {
  return code === INTERNAL_FAILURE ? new Error(message) : new UserError(code, message, location);
}

/** Libraries quote URLs and connection strings in their errors. */
export function redact(text: string): string {
  return text
    .replace(/\b(sig|code|AccountKey|SharedAccessSignature)=[^&;\s"']+/gi, '$1=REDACTED')
    .replace(/\bBearer [\w.~+/=-]+/g, 'Bearer REDACTED');
}

const QUOTED_CHARACTERS = 60;

/** Users' text for a message: quoted, shortened, and with control characters escaped. */
export function quote(text: string): string {
  const shown = text.length > QUOTED_CHARACTERS ? `${text.slice(0, QUOTED_CHARACTERS)}…` : text;
  return JSON.stringify(shown);
}

/** For `catch`, where a fault in the input is reported elsewhere. */
export function ignoreUserError(error: unknown): undefined {
  if (!(error instanceof UserError)) throw error;
  return undefined;
}

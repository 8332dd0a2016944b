export interface FieldError {
  path: string;
  message: string;
}

/** A request that is turned down for a reason that the caller can read and act on. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly details: { errors?: FieldError[]; retryAfterSeconds?: number } = {},
  ) {
    super(message);
  }
}

export function notFound(what: string): Refusal {
  return new Refusal(404, `There is no such ${what}.`);
}

/** A 422 whose text also lists the bad fields, for callers who read nothing else. */
export function invalid(errors: FieldError[]): Refusal {
  const listed = errors
    .slice(0, 5)
    .map(({ path, message }) => (path ? `${path}: ${message}` : message));
  return new Refusal(422, listed.join('; '), { errors });
}

/** A fault outside that may pass, such as a lost connection, a 429 or a 5xx: try again. */
export class PassingFault extends Error {
  constructor(
    message: string,
    readonly retryAfterMs?: number,
  ) {
    super(message);
  }
}

/** A fault that trying again cannot cure. The message names the cause for an admin. */
export class LastingFault extends Error {}

/** Why the server cannot start, in one line for the operator. Shown without a stack. */
export class StartupError extends Error {}

export function messageOf(error: unknown): string {
  if (error instanceof AggregateError && error.message === '') {
    return error.errors.map(messageOf).join('; ');
  }
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system or database error. */
export function codeOf(error: unknown): string | undefined {
  const hasCode = typeof error === 'object' && error !== null && 'code' in error;
  return hasCode && typeof error.code === 'string' ? error.code : undefined;
}

/** For work that a person asked for and waits on: a fault outside becomes an answer. */
export async function refusingFaults<Value>(work: Promise<Value>): Promise<Value> {
  try {
    return await work;
  } catch (error) {
    if (error instanceof LastingFault || error instanceof PassingFault) {
      throw new Refusal(error instanceof LastingFault ? 422 : 502, error.message);
    }
    throw error;
  }
}

/** The words of any other error belong in the log. */
export function isForPeople(error: unknown): error is Error {
  return error instanceof LastingFault || error instanceof PassingFault || error instanceof Refusal;
}

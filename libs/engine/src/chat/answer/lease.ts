import { activeUsers } from '#companies/directory';
import type { Database } from '#platform/database/database';
import { outlastOutage } from '#platform/database/outage';
import { sql } from '#platform/database/sql';
import { LastingFault } from '#platform/errors';
import type { Question } from '../questions.js';
import { endClaim, type Ending, renewClaim, turnOf } from '../turns.js';
import type { Turn } from '../views.js';
import type { Draft } from './draft.js';

/** The person stopped the answer, or deleted its chat. */
export class Unwanted extends Error {}

const RENEWAL_MS = 1000;
const MAX_ANSWER_MINUTES = 15;

/** Keeps a turn for this process while it answers, and stores the draft as it grows. */
export class Lease {
  private readonly over = new AbortController();
  readonly signal = this.over.signal;
  private readonly timers: NodeJS.Timeout[];
  private renewal: Promise<void> | undefined;
  private storedVersion = 0;

  constructor(
    private readonly database: Database,
    private readonly question: Question,
    private readonly draft: Draft,
  ) {
    const renewUnlessBusy = (): void => {
      // A short outage of the database need not end the answer: the next renewal may get through.
      (this.renewal ?? this.renew()).catch(() => undefined);
    };
    const giveUp = (): void => {
      this.breakOff(new LastingFault(`The answer took over ${MAX_ANSWER_MINUTES} minutes.`));
    };
    this.timers = [
      setInterval(renewUnlessBusy, RENEWAL_MS),
      setTimeout(giveUp, MAX_ANSWER_MINUTES * 60_000),
    ];
  }

  breakOff(reason: Error): void {
    this.over.abort(reason);
  }

  /** One at a time, so that an older draft never lands on a newer one. */
  async renew(): Promise<void> {
    await this.idle();
    this.renewal ??= this.store().finally(() => {
      this.renewal = undefined;
    });
    await this.renewal;
  }

  async end(ending: Ending): Promise<Turn> {
    this.timers.forEach(clearTimeout);
    // Also ends a request to the model that an error has left open.
    this.over.abort();
    await this.idle();
    const { caller, claim } = this.question;
    const stored = await outlastOutage(() =>
      this.database.asCompany(caller.companyId, (tx) => endClaim(tx, claim, this.draft, ending)),
    );
    const { parts, truncated, shortened } = this.draft;
    return stored ?? turnOf({ ...claim.turn, parts, truncated, shortened, status: 'stopped' });
  }

  private async idle(): Promise<void> {
    await this.renewal?.catch(() => undefined);
  }

  private async store(): Promise<void> {
    const { caller, claim } = this.question;
    const { id, access } = caller.user;
    const { version } = this.draft;
    const progress = version === this.storedVersion ? undefined : this.draft;
    const [isWanted, [sameUser]] = await this.database.asCompany(caller.companyId, (tx) =>
      Promise.all([
        renewClaim(tx, claim, progress),
        activeUsers(tx, sql`id = ${id} AND access = ${access}`),
      ]),
    );
    this.storedVersion = version;
    if (!isWanted) {
      this.breakOff(new Unwanted());
    } else if (!sameUser) {
      this.breakOff(new LastingFault('Your rights changed while the answer was being written.'));
    }
  }
}

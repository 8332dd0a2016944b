import { setTimeout as sleep } from 'node:timers/promises';
import { type BeforeApplicationShutdown, Injectable } from '@nestjs/common';
import { Database } from '#platform/database/database';
import { DatabaseUnavailable } from '#platform/database/queries';
import { isForPeople, LastingFault } from '#platform/errors';
import { Log } from '#platform/log';
import type { Question } from '../questions.js';
import { type Ending, SERVER_STOPPED } from '../turns.js';
import type { ChatEvent, Reply, Turn } from '../views.js';
import { Briefer } from './briefer.js';
import { Draft } from './draft.js';
import { Feed, type NumberedEvent } from './feed.js';
import { Lease, Unwanted } from './lease.js';
import { Writer } from './writer.js';

interface UnderWay {
  chatId: string;
  lease: Lease;
  ended: Promise<Turn>;
}

// Within the ten seconds that a stopping server gives its requests.
const SHUTDOWN_GRACE_MS = 5000;

/** Answers stored questions. An answer does not depend on its request: it goes on if that is gone. */
@Injectable()
export class Answerer implements BeforeApplicationShutdown {
  private readonly underWay = new Set<UnderWay>();

  constructor(
    private readonly database: Database,
    private readonly briefer: Briefer,
    private readonly log: Log,
  ) {}

  async reply(question: Question): Promise<Reply> {
    const turn = await this.answer(question);
    return { ...turn, id: question.chatId, turn_id: turn.id };
  }

  stream(question: Question, gone: AbortSignal): AsyncIterable<NumberedEvent[]> {
    const { chatId, claim } = question;
    const feed = new Feed();
    feed.add({ type: 'started', chat_id: chatId, turn: claim.turn });
    this.answer(question, feed.add)
      .then((turn) => {
        feed.add({ type: 'done', chat_id: chatId, turn });
      })
      .catch((error: unknown) => {
        this.log.error("A chat's answer could not be stored", error);
      })
      .finally(() => {
        feed.end();
      });
    return feed.follow(gone);
  }

  /** Lets this process learn at once that the chat's answer is no longer wanted. */
  async checkOn(chatId: string): Promise<void> {
    const answers = [...this.underWay].filter((answer) => answer.chatId === chatId);
    await Promise.allSettled(answers.map(({ lease }) => lease.renew()));
  }

  async beforeApplicationShutdown(): Promise<void> {
    await Promise.race([this.allEnded(), sleep(SHUTDOWN_GRACE_MS, undefined, { ref: false })]);
    for (const { lease } of this.underWay) {
      lease.breakOff(new LastingFault(SERVER_STOPPED));
    }
    // With the database away nothing can be stored, and the leases lapse by themselves.
    await Promise.race([this.allEnded(), sleep(SHUTDOWN_GRACE_MS, undefined, { ref: false })]);
  }

  private async allEnded(): Promise<void> {
    await Promise.allSettled([...this.underWay].map(({ ended }) => ended));
  }

  private async answer(question: Question, watch?: (event: ChatEvent) => void): Promise<Turn> {
    const draft = new Draft([...question.claim.turn.parts], (event) => watch?.(event));
    const lease = new Lease(this.database, question, draft);
    const ended = this.write(question, draft, lease, watch !== undefined).then((ending) =>
      lease.end(ending),
    );
    const answer = { chatId: question.chatId, lease, ended };
    this.underWay.add(answer);
    try {
      return await ended;
    } finally {
      this.underWay.delete(answer);
    }
  }

  private async write(
    question: Question,
    draft: Draft,
    lease: Lease,
    isLive: boolean,
  ): Promise<Ending> {
    const { signal } = lease;
    const checkpoint = async (): Promise<void> => {
      await lease.renew();
      signal.throwIfAborted();
    };
    try {
      const brief = await this.briefer.briefFor(question, signal);
      await new Writer(brief, draft, { isLive, signal, checkpoint }).write();
      return { status: 'answered', error: null };
    } catch (error) {
      return this.endingFor(signal.aborted ? signal.reason : error);
    }
  }

  private endingFor(cause: unknown): Ending {
    if (cause instanceof Unwanted) {
      return { status: 'stopped', error: null };
    }
    if (isForPeople(cause)) {
      return { status: 'failed', error: cause.message };
    }
    if (cause instanceof DatabaseUnavailable) {
      return { status: 'failed', error: 'The database was not available.' };
    }
    this.log.error("A chat's answer failed unexpectedly", cause);
    return { status: 'failed', error: "An internal error. The server's log has the cause." };
  }
}

import { setTimeout as sleep } from 'node:timers/promises';
import { Inject, Injectable } from '@nestjs/common';
import { Texter } from '#connectors/sms/texter';
import { FollowUps } from '#decisions/follow-ups';
import { StrandedDecisions } from '#decisions/stranded';
import { SlackPresses } from '#decisions/slack/presses';
import { SlackSender } from '#decisions/slack/sender';
import { DocumentReader } from '#documents/reader';
import { Drafter } from '#engine/assistant/drafter';
import { BacktestRunner } from '#engine/backtests/runner';
import { Deadlines } from '#engine/deadlines';
import { Reconciler } from '#engine/reconciler';
import { RunWorker } from '#engine/temporal/worker';
import { Housekeeping } from '#engine/upkeep/housekeeping';
import { Waker } from '#engine/waker';
import { ImapPoller } from '#mail/imap/poller';
import { MailDelivery } from '#mail/outgoing/delivery';
import { Reminders } from '#mail/threads/reminders';
import { SignInUpkeep } from '#people/upkeep';
import { Database } from '#platform/database/database';
import { isHeld } from '#platform/database/hold';
import { Log } from '#platform/log';
import { Outbox } from '#platform/outbox/outbox';
import { Sandboxes } from '#sandboxes/sandboxes';
import { EventSender } from '#subscriptions/sender';
import { MailProcessor } from '#triggers/email/processor';
import { EventDispatcher } from '#triggers/event/dispatcher';
import { ConnectionWatcher } from '#triggers/event/watcher';
import { Scheduler } from '#triggers/schedule/scheduler';
import { OPTIONS, type ServerOptions } from './options.js';

const RELEASE_POLL_MS = 500;

/** The work that no request asks for. */
@Injectable()
export class Background {
  private readonly stopping = new AbortController();
  private held = false;

  constructor(
    private readonly outbox: Outbox,
    private readonly waker: Waker,
    private readonly worker: RunWorker,
    private readonly reconciler: Reconciler,
    private readonly deadlines: Deadlines,
    private readonly mailDelivery: MailDelivery,
    private readonly mailProcessor: MailProcessor,
    private readonly reminders: Reminders,
    private readonly imapPoller: ImapPoller,
    private readonly documents: DocumentReader,
    private readonly sandboxes: Sandboxes,
    private readonly followUps: FollowUps,
    private readonly stranded: StrandedDecisions,
    private readonly backtestRunner: BacktestRunner,
    private readonly drafter: Drafter,
    private readonly scheduler: Scheduler,
    private readonly eventSender: EventSender,
    private readonly texter: Texter,
    private readonly eventDispatcher: EventDispatcher,
    private readonly connectionWatcher: ConnectionWatcher,
    private readonly slackSender: SlackSender,
    private readonly slackPresses: SlackPresses,
    private readonly housekeeping: Housekeeping,
    private readonly signInUpkeep: SignInUpkeep,
    private readonly database: Database,
    private readonly log: Log,
    @Inject(OPTIONS) private readonly options: ServerOptions,
  ) {}

  /** Whether it waits for the operator to release a restored backup. */
  get isHeld(): boolean {
    return this.held;
  }

  async start(): Promise<void> {
    this.held = await isHeld(this.database.system);
    if (this.held) {
      void this.startOnRelease();
    } else {
      this.startAll();
    }
  }

  private async startOnRelease(): Promise<void> {
    while (this.held) {
      await sleep(RELEASE_POLL_MS);
      this.held = await isHeld(this.database.system).catch(() => true);
      if (this.stopping.signal.aborted) {
        return;
      }
    }
    this.log.info('The restored backup was released');
    this.startAll();
  }

  private startAll(): void {
    // Every role wakes the runs that it has just changed, which spares them the outbox's poll.
    this.waker.serveWakes();
    // An event or a press may race a deadline, so whoever takes one in acts on it.
    this.eventDispatcher.start();
    this.slackPresses.start();
    if (this.options.roles.includes('worker')) {
      this.worker.start();
      this.waker.serveStarts();
      this.reconciler.start();
      this.deadlines.start();
      this.mailDelivery.start();
      this.mailProcessor.start();
      this.reminders.start();
      this.imapPoller.start();
      this.followUps.start();
      this.stranded.start();
      this.backtestRunner.start();
      this.drafter.start();
      this.scheduler.start();
      this.eventSender.start();
      this.texter.start();
      this.connectionWatcher.start();
      this.slackSender.start();
      this.housekeeping.start();
      this.signInUpkeep.start();
    }
    this.outbox.start();
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    this.connectionWatcher.stop();
    this.drafter.stop();
    await Promise.all([
      this.reconciler.stop(),
      this.worker.stop(),
      this.imapPoller.stop(),
      this.housekeeping.stop(),
      this.signInUpkeep.stop(),
      this.outbox.stop(),
      this.documents.stop(),
      this.sandboxes.stop(),
    ]);
  }
}

import { type DynamicModule, Module, type Provider, type Type } from '@nestjs/common';
import { APP_FILTER, APP_GUARD } from '@nestjs/core';
import { AuditLog } from '#audit/log';
import { Notary } from '#audit/notary';
import { readPackagedFolder } from '#bundles/packaged';
import { ApiKeys } from '#companies/api-keys';
import { Companies } from '#companies/companies';
import { Notifications } from '#companies/notifications';
import { Users } from '#companies/users';
import { ConnectorClient } from '#connectors/calls/client';
import { Transport } from '#connectors/calls/transport';
import { ConnectionStore } from '#connectors/connection-store';
import { Connectors } from '#connectors/connectors';
import { EventInbox } from '#connectors/events/inbox';
import { PushReceiver } from '#connectors/events/receiver';
import { FeedReader } from '#connectors/feeds/reader';
import { WatchDuties } from '#connectors/feeds/watch-duties';
import { Authorization } from '#connectors/oauth/authorization';
import { TokenRenewal } from '#connectors/oauth/renewal';
import { TokenEndpoint } from '#connectors/oauth/token-endpoint';
import { ResourceReader } from '#connectors/queries/resource-reader';
import { Texter } from '#connectors/sms/texter';
import { McpClient } from '#data-tools/mcp/client';
import { McpServers } from '#data-tools/mcp/servers';
import { AUTOMATION_DRAFTER } from '#data-tools/platform/create-automation';
import { ExecuteCode } from '#data-tools/platform/execute-code';
import { TransformFile } from '#data-tools/platform/transform-file';
import { DataSources } from '#data-tools/sources/sources';
import { StoreAdmin } from '#data-tools/store/admin';
import { Toolbox } from '#data-tools/toolbox';
import { ArtifactDesk } from '#decisions/artifact-desk';
import { Assignments } from '#decisions/assignments';
import { DecidingByLink } from '#decisions/by-link';
import { Comments } from '#decisions/comments';
import { Conclusion } from '#decisions/conclusion';
import { Decisions } from '#decisions/decisions';
import { FollowUps } from '#decisions/follow-ups';
import { DecisionLinks } from '#decisions/links';
import { Materials } from '#decisions/materials';
import { Messenger } from '#decisions/messenger';
import { DecisionQueue } from '#decisions/queue';
import { Receipts } from '#decisions/receipts';
import { DecisionResolver } from '#decisions/resolver';
import { SavedViews } from '#decisions/saved-views';
import { SlackPresses } from '#decisions/slack/presses';
import { SlackQuestions } from '#decisions/slack/questions';
import { SlackSender } from '#decisions/slack/sender';
import { StrandedDecisions } from '#decisions/stranded';
import { Votes } from '#decisions/votes';
import { DocumentReader } from '#documents/reader';
import { Drafter } from '#engine/assistant/drafter';
import { DraftingTool } from '#engine/assistant/drafting-tool';
import { AssistantRequests } from '#engine/assistant/requests';
import { Backtests } from '#engine/backtests/backtests';
import { RunsAsTests } from '#engine/backtests/run-as-test';
import { BacktestRunner } from '#engine/backtests/runner';
import { catalog } from '#engine/catalog';
import { CHAT_SERVICES } from '#engine/chat/services';
import { BundleChecker } from '#engine/checks/bundle-checker';
import { Deadlines } from '#engine/deadlines';
import { DraftChecks } from '#engine/drafts/draft-checks';
import { Drafts } from '#engine/drafts/drafts';
import { PromptTrials } from '#engine/drafts/prompt-trials';
import { DraftPublisher } from '#engine/drafts/publisher';
import { Vocabularies } from '#engine/drafts/vocabulary';
import { Reconciler } from '#engine/reconciler';
import { RunControl } from '#engine/run-control';
import { Siblings } from '#engine/siblings';
import { StepCommit } from '#engine/steps/commit';
import { Directives } from '#engine/steps/directives';
import { StepExecutor } from '#engine/steps/executor';
import { ActionNeeds } from '#engine/steps/needs';
import { NEEDS, PartPerformer } from '#engine/steps/performer';
import { TemporalSettings } from '#engine/temporal/connection-settings';
import { TemporalLink } from '#engine/temporal/link';
import { Progress } from '#engine/temporal/progress';
import { RunWorker } from '#engine/temporal/worker';
import { Housekeeping } from '#engine/upkeep/housekeeping';
import { Uninstaller } from '#engine/upkeep/uninstaller';
import { Waker } from '#engine/waker';
import { ImapPoller } from '#mail/imap/poller';
import { ImapPositions } from '#mail/imap/positions';
import { Inbox } from '#mail/incoming/inbox';
import { MailLog } from '#mail/incoming/mail-log';
import { ProviderInlet } from '#mail/incoming/provider';
import { MailReader } from '#mail/incoming/reader';
import { MailRouter } from '#mail/incoming/router';
import { MailDelivery } from '#mail/outgoing/delivery';
import { Mailer } from '#mail/outgoing/mailer';
import { Relay } from '#mail/outgoing/relay';
import { Reminders } from '#mail/threads/reminders';
import { Replies } from '#mail/threads/replies';
import { ReplyAddresses } from '#mail/threads/reply-addresses';
import { ReplyDeadlines } from '#mail/threads/reply-deadlines';
import { ReplyWaits } from '#mail/threads/reply-waits';
import { DeliveryReports } from '#mail/threads/reports';
import { RunThread } from '#mail/threads/run-thread';
import { SentMails } from '#mail/threads/sent-mail';
import { ModelCallLog } from '#models/company/call-log';
import { CompanyModels } from '#models/company/company-models';
import { Models } from '#models/company/models';
import { TokenBudget } from '#models/company/token-budget';
import { DemoLinks } from '#people/demo-links';
import { Invitations } from '#people/invitations';
import { PasswordResets } from '#people/password-resets';
import { Passwords } from '#people/passwords';
import { Sessions } from '#people/sessions';
import { SingleSignOn } from '#people/single-sign-on';
import { SignInThrottle } from '#people/throttle';
import { SignInUpkeep } from '#people/upkeep';
import { Database } from '#platform/database/database';
import { Instance, type OpenedDatabase } from '#platform/database/open';
import { HttpClient } from '#platform/http/client';
import { Log } from '#platform/log';
import { Metrics } from '#platform/metrics';
import { Outbox } from '#platform/outbox/outbox';
import { RateLimits } from '#platform/rate-limits';
import { SETTINGS } from '#platform/tokens';
import { Vault } from '#platform/vault';
import { Automations } from '#plugins/automations';
import { Installations } from '#plugins/installations';
import { InstalledAutomations } from '#plugins/installed';
import { Plugins } from '#plugins/plugins';
import { Revisions } from '#plugins/revisions';
import { ScheduleDuties } from '#plugins/schedule-duties';
import { SettingFiles } from '#plugins/setting-files';
import { CATALOG, STOCK_BLUEPRINTS } from '#plugins/tokens';
import { AttachmentReader } from '#runs/attachment-reader';
import { Dashboard } from '#runs/dashboard';
import { HistoryFeed } from '#runs/history-feed';
import { ResultLinks } from '#runs/result-links';
import { RunGraphs } from '#runs/run-graph';
import { RunReader } from '#runs/run-reader';
import { Runs } from '#runs/runs';
import { Signals } from '#runs/signals';
import { RunStatistics } from '#runs/statistics';
import { Waits } from '#runs/waits';
import { Sandboxes } from '#sandboxes/sandboxes';
import { Announcer } from '#subscriptions/announcer';
import { DeliveryLog } from '#subscriptions/delivery-log';
import { EventSender } from '#subscriptions/sender';
import { Subscriptions } from '#subscriptions/subscriptions';
import { LoopGuard } from '#triggers/email/loops';
import { MailProcessor } from '#triggers/email/processor';
import { MailStarter } from '#triggers/email/starter';
import { EventDispatcher } from '#triggers/event/dispatcher';
import { EventPoster } from '#triggers/event/poster';
import { ConnectionWatcher } from '#triggers/event/watcher';
import { Forms } from '#triggers/form/forms';
import { Intake } from '#triggers/intake';
import { ManualStarter } from '#triggers/manual/starter';
import { Scheduler } from '#triggers/schedule/scheduler';
import { SignalSender } from '#triggers/signal/sender';
import { WebhookCallLog } from '#triggers/webhook/call-log';
import { WebhookReceiver } from '#triggers/webhook/receiver';
import { Background } from './background.js';
import { AssistantController } from './controllers/assistant.js';
import { AuditController } from './controllers/audit.js';
import { AutomationsController } from './controllers/automations.js';
import { BacktestsController } from './controllers/backtests.js';
import { ChatsController } from './controllers/chats.js';
import { CompaniesController } from './controllers/companies.js';
import { ConnectorCallbacksController } from './controllers/connector-callbacks.js';
import { ConnectorsController } from './controllers/connectors.js';
import { DashboardController } from './controllers/dashboard.js';
import { DataController } from './controllers/data.js';
import { DecisionLinksController } from './controllers/decision-links.js';
import { DecisionsController } from './controllers/decisions.js';
import { DraftTrialsController } from './controllers/draft-trials.js';
import { DraftsController } from './controllers/drafts.js';
import { FormsController } from './controllers/forms.js';
import { HealthController } from './controllers/health.js';
import { InstallationsController } from './controllers/installations.js';
import { KeysController } from './controllers/keys.js';
import { MailController } from './controllers/mail.js';
import { MaterialsController } from './controllers/materials.js';
import { ModelsController } from './controllers/models.js';
import { NotificationsController } from './controllers/notifications.js';
import { CONTROLLERS, OpenApiController } from './controllers/openapi.js';
import { PasswordsController } from './controllers/passwords.js';
import { PluginsController } from './controllers/plugins.js';
import { RunDetailsController } from './controllers/run-details.js';
import { RunsController } from './controllers/runs.js';
import { SavedViewsController } from './controllers/saved-views.js';
import { SessionsController } from './controllers/sessions.js';
import { SignInPagesController } from './controllers/sign-in-pages.js';
import { SubscriptionsController } from './controllers/subscriptions.js';
import { UsersController } from './controllers/users.js';
import { WebhooksController } from './controllers/webhooks.js';
import { Demo } from './demo/demo.js';
import { Authenticator } from './http/authenticator.js';
import { BrowserSessions } from './http/browser-sessions.js';
import { Draining } from './http/draining.js';
import { EndpointGuard } from './http/guard.js';
import { ProblemFilter } from './http/problem-filter.js';
import { SessionCookies } from './http/session-cookies.js';
import { ServerKeys } from './keys.js';
import { McpController } from './mcp/controller.js';
import { ToolCalls } from './mcp/tool-calls.js';
import { BundleTools } from './mcp/tools/bundles.js';
import { DecisionTools } from './mcp/tools/decisions.js';
import { RunTools } from './mcp/tools/runs.js';
import { StartTools } from './mcp/tools/starts.js';
import { OPTIONS, type ServerOptions } from './options.js';
import { Readiness } from './readiness.js';
import { SmtpListener } from './smtp/listener.js';

export const API_CONTROLLERS: Type[] = [
  CompaniesController,
  UsersController,
  KeysController,
  SessionsController,
  PasswordsController,
  SignInPagesController,
  PluginsController,
  InstallationsController,
  AutomationsController,
  RunsController,
  RunDetailsController,
  DashboardController,
  MaterialsController,
  DecisionsController,
  NotificationsController,
  MailController,
  SavedViewsController,
  DecisionLinksController,
  BacktestsController,
  DraftsController,
  DraftTrialsController,
  AssistantController,
  ChatsController,
  ModelsController,
  DataController,
  ConnectorsController,
  ConnectorCallbacksController,
  SubscriptionsController,
  AuditController,
  WebhooksController,
  FormsController,
  OpenApiController,
];

const SERVICES: Record<string, Provider[]> = {
  platform: [Metrics, Outbox, RateLimits],
  audit: [AuditLog, Notary],
  companies: [Companies, Users, ApiKeys, Notifications],
  people: [Invitations, Passwords, PasswordResets, SignInThrottle, SingleSignOn, DemoLinks],
  sessions: [Sessions, SignInUpkeep, SessionCookies, BrowserSessions],
  plugins: [Plugins, Revisions, Installations, Automations, InstalledAutomations, ScheduleDuties],
  subscriptions: [Subscriptions, Announcer, EventSender, DeliveryLog],
  runs: [Runs, RunReader, HistoryFeed, RunStatistics, ResultLinks, Waits, Signals],
  oversight: [RunGraphs, RunThread, Dashboard],
  connectors: [Connectors, ConnectionStore, ConnectorClient, Transport, ResourceReader, Texter],
  oauth: [Authorization, TokenEndpoint, TokenRenewal],
  connectorEvents: [EventInbox, PushReceiver, EventPoster, EventDispatcher],
  feeds: [ConnectionWatcher, WatchDuties, FeedReader],
  decisionsInSlack: [SlackQuestions, SlackSender, SlackPresses],
  models: [Models, CompanyModels, TokenBudget, ModelCallLog],
  tools: [Toolbox, DataSources, ExecuteCode, TransformFile, StoreAdmin, SettingFiles],
  outsideCode: [Sandboxes, McpServers, McpClient],
  outgoingMail: [Relay, Mailer, MailDelivery],
  incomingMail: [MailRouter, ProviderInlet, ImapPoller, ImapPositions, Inbox, MailLog],
  reading: [MailReader, AttachmentReader, DocumentReader],
  threads: [
    ReplyAddresses,
    ReplyWaits,
    ReplyDeadlines,
    Reminders,
    SentMails,
    Replies,
    DeliveryReports,
  ],
  decisions: [Decisions, DecisionQueue, DecisionResolver, Materials, ArtifactDesk],
  voting: [
    Votes,
    Conclusion,
    Receipts,
    Messenger,
    FollowUps,
    StrandedDecisions,
    DecisionLinks,
    DecidingByLink,
  ],
  queue: [Assignments, Comments, SavedViews],
  triggers: [
    Intake,
    WebhookReceiver,
    WebhookCallLog,
    Scheduler,
    Forms,
    SignalSender,
    MailProcessor,
    MailStarter,
    LoopGuard,
    ManualStarter,
  ],
  steps: [StepExecutor, PartPerformer, StepCommit, Directives, Siblings],
  backtests: [Backtests, BacktestRunner, RunsAsTests],
  drafts: [Drafts, DraftChecks, DraftPublisher, PromptTrials, Vocabularies, BundleChecker],
  assistant: [AssistantRequests, Drafter],
  chat: CHAT_SERVICES,
  upkeep: [Uninstaller, Housekeeping],
  engine: [TemporalLink, Progress, RunWorker, Waker, Reconciler, Deadlines, RunControl],
  mcp: [ToolCalls, RunTools, StartTools, DecisionTools, BundleTools],
  server: [Authenticator, Readiness, Draining, Background, SmtpListener, Demo],
};

/** What exists before the module does. */
export interface Foundation extends OpenedDatabase {
  options: ServerOptions;
  keys: ServerKeys;
  temporal: TemporalSettings;
  log: Log;
}

@Module({})
export class ServerModule {
  static on(foundation: Foundation): DynamicModule {
    const { settings, roles } = foundation.options;
    const controllers = [HealthController, ...(roles.includes('api') ? API_CONTROLLERS : [])];
    return {
      module: ServerModule,
      // MCP describes itself, so it is not among those of the OpenAPI document.
      controllers: roles.includes('api') ? [...controllers, McpController] : controllers,
      providers: [
        ...Object.values(SERVICES).flat(),
        { provide: OPTIONS, useValue: foundation.options },
        { provide: SETTINGS, useValue: settings },
        { provide: ServerKeys, useValue: foundation.keys },
        { provide: TemporalSettings, useValue: foundation.temporal },
        { provide: Log, useValue: foundation.log },
        { provide: Database, useValue: foundation.database },
        { provide: Instance, useValue: foundation.instance },
        { provide: Vault, useValue: foundation.vault },
        { provide: HttpClient, useValue: new HttpClient(settings.egressAllow) },
        { provide: CONTROLLERS, useValue: controllers },
        { provide: CATALOG, useValue: catalog },
        { provide: STOCK_BLUEPRINTS, useFactory: () => readPackagedFolder('blueprints') },
        { provide: NEEDS, useClass: ActionNeeds },
        { provide: AUTOMATION_DRAFTER, useClass: DraftingTool },
        { provide: APP_GUARD, useClass: EndpointGuard },
        { provide: APP_FILTER, useClass: ProblemFilter },
      ],
    };
  }
}

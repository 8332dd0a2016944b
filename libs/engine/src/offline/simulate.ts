import type { Automation, Bundle } from '#bundles/bundle';
import { isJsonObject, type Json, type JsonObject } from '#machine/json';
import type { Context, Scope } from '#machine/scope';
import type { Ending, HistoryEntry, Move, Result, Snapshot } from '#machine/snapshot';
import { TemplateError } from '#machine/templates/parser';
import { start, transition } from '#machine/transition';
import { LastingFault } from '#platform/errors';
import { effectiveSettings } from '#plugins/configuration';
import { type RunStatus, statusOf } from '#runs/run';
import { type Part, partAt, placeOf, type Standing } from '../steps/parts.js';
import { MemoryStore } from './memory-store.js';
import { placeholderSecrets } from './secrets.js';
import { type Sent, sentBy } from './sent.js';
import { ownEnding, pauseOf, type Surroundings } from './stand-ins.js';
import { type Answer, type Asking, type RenderedPart, UNKNOWN, type World } from './world.js';

/** The machine bounds only loops without a pause, and here no pause takes any time. */
const MAX_STATES = 5000;

export interface SimulationRequest {
  bundle: Bundle;
  automation: Automation;
  triggerData: Json;
  /** These and `roleAddresses` go over the bundle's own. */
  settings?: JsonObject;
  roleAddresses?: Record<string, string[]>;
  now: Date;
  startedBy?: string | null;
  world: World;
  /** Goes over the made-up `id`, `reference`, `url`, `environment` and `attachments`. */
  run?: JsonObject;
  companyName?: string;
  store?: MemoryStore;
}

export interface Simulation {
  /** It is `running` where it would ask a model or another system, which is no pause. */
  status: RunStatus;
  state: string;
  path: string[];
  /** Those taken, in order, as indexes into the definition's `transitions`. */
  transitions: number[];
  context: Context;
  result: Json;
  error: string | null;
  /** The part at which it stopped for want of an answer. */
  wouldAsk: { state: string; type: string } | null;
  sent: Sent[];
  history: HistoryEntry[];
}

/** Runs an automation on the real interpreter, with `world` in place of all that lies outside. */
export function simulate(request: SimulationRequest): Promise<Simulation> {
  return new SimulatedRun(request).finish();
}

class SimulatedRun implements Standing {
  readonly installed: Standing['installed'];
  snapshot: Snapshot;
  private readonly around: Surroundings;
  private readonly scope: Scope;
  private attachments: JsonObject[];
  private readonly visits = new Map<string, number>();
  private readonly path: string[] = [];
  private readonly transitions: number[] = [];
  private readonly history: HistoryEntry[] = [];
  private readonly sent: Sent[] = [];
  private hasAskedModel = false;

  constructor(private readonly request: SimulationRequest) {
    const { bundle, automation, triggerData, store = new MemoryStore() } = request;
    const roleAddresses = { ...bundle.manifest.role_addresses, ...request.roleAddresses };
    this.installed = { bundle, automation, roleAddresses, secrets: placeholderSecrets(automation) };
    this.around = { bundle, store, artifacts: new Map() };
    this.attachments = attachmentsIn(request.run?.attachments ? request.run : triggerData);
    this.scope = scopeFor(request);
    this.scope.run.attachments = this.attachments;
    this.snapshot = this.follow(
      start(automation.workflow_definition, { trigger_data: triggerData }),
    );
  }

  async finish(): Promise<Simulation> {
    while (this.snapshot.next.kind === 'act') {
      const part = partAt(this);
      if (this.path.length > MAX_STATES) {
        const message = 'The run entered 5,000 states, so its answers seem to lead round in a loop';
        this.snapshot = { ...this.snapshot, next: { kind: 'failed', message, during: 'action' } };
      } else if (!part) {
        this.advance(undefined, { kind: 'done' });
      } else {
        const ending = await this.perform(part).catch(asStepError);
        if (!ending) {
          return this.outcome({ state: this.snapshot.state, type: part.type });
        }
        this.advance(part, ending);
      }
    }
    return this.outcome(null);
  }

  private async perform(part: Part): Promise<Ending | undefined> {
    const asking = this.render(part);
    const said = await this.request.world(asking);
    const answer = said === UNKNOWN ? undefined : (said ?? (await ownEnding(asking, this.around)));
    if (answer?.kind === 'error' && !answer.soft) {
      return answer;
    }
    this.sent.push(...asking.sent);
    this.warnOfMissingFiles(asking);
    const pause = pauseOf(asking);
    if (pause) {
      this.advance(part, pause);
    }
    if (answer) {
      this.moveClock(asking, answer);
    }
    return answer?.kind === 'replied' ? this.takeReply(pause?.output, answer.output) : answer;
  }

  private render({ type, action, config }: Part): Asking {
    const { state, part, context } = this.snapshot;
    const place = placeOf(this, this.scope);
    // The table of actions forgets which input goes with which type.
    const rendered = { type, input: action.render(config, place) } as RenderedPart;
    for (const message of place.renderer.warnings()) {
      this.history.push({ type: 'warning', state, message });
    }
    return {
      ...rendered,
      state,
      visit: this.visits.get(state) ?? 1,
      part,
      context,
      variables: place.renderer.variables,
      attachments: this.attachments,
      now: this.scope.now,
      sent: sentBy(rendered, state, context),
    };
  }

  /** Only a warning, and none after a model's step, since a test does not know what that wrote. */
  private warnOfMissingFiles({ type, state, sent }: Asking): void {
    this.hasAskedModel ||= type === 'ai_assess';
    const missing = sent
      .flatMap((item) => ('attach' in item && !this.hasAskedModel ? item.attach : []))
      .filter((name) => !this.around.artifacts.has(name))
      .filter((name) => !this.attachments.some(({ id }) => id === name));
    for (const name of missing) {
      const message = `attach: the run has no attachment or artifact "${name}"`;
      this.history.push({ type: 'warning', state, message });
    }
  }

  /** A reply adds to what asking wrote, and its files join the run's. */
  private takeReply(asked: Json | undefined, reply: Json | undefined): Ending {
    const known = new Set(this.attachments.map(({ id }) => id));
    const added = attachmentsIn(reply).filter(({ id }) => id === undefined || !known.has(id));
    this.attachments = [...this.attachments, ...added];
    this.scope.run.attachments = this.attachments;
    return {
      kind: 'replied',
      output: { ...(isJsonObject(asked) && asked), ...(isJsonObject(reply) && reply) },
    };
  }

  private moveClock(asking: Asking, { kind, at }: Answer): void {
    const now = Date.parse(this.scope.now);
    const waitedMs = kind === 'timeout' ? (timeoutOf(asking) ?? 0) : 0;
    const then = at === undefined ? now + waitedMs : Date.parse(at);
    if (then > now) {
      this.scope.now = new Date(then).toISOString();
    }
  }

  private advance(part: Part | undefined, result: Result): void {
    const writes = part?.action.writes(part.config, result) ?? [];
    const definition = this.request.automation.workflow_definition;
    this.snapshot = this.follow(
      transition(definition, this.snapshot, { result, writes }, this.scope),
    );
  }

  private follow({ to, history, taken }: Move): Snapshot {
    const { transitions = [] } = this.request.automation.workflow_definition;
    this.transitions.push(...taken.map((one) => transitions.indexOf(one)));
    this.history.push(...history);
    for (const { state } of history.filter(({ type }) => type === 'state_entered')) {
      this.path.push(state);
      this.visits.set(state, (this.visits.get(state) ?? 0) + 1);
    }
    return to;
  }

  private outcome(wouldAsk: Simulation['wouldAsk']): Simulation {
    const { path, transitions, sent, history } = this;
    const { state, context, next } = this.snapshot;
    return {
      status: statusOf(next),
      state,
      path,
      transitions,
      context,
      result: next.kind === 'completed' ? next.result : null,
      error: next.kind === 'failed' ? next.message : null,
      wouldAsk,
      sent,
      history,
    };
  }
}

/** The deadline of a part that waits for an answer, if it has one. */
export function timeoutOf({ type, input }: RenderedPart): number | undefined {
  const waits =
    type === 'request_decision' || type === 'send_and_wait' || type === 'wait_for_event';
  return waits ? input.timeoutMs : undefined;
}

function scopeFor(request: SimulationRequest): Scope {
  const { bundle, automation, settings = {}, startedBy = null, run, now } = request;
  const id = '00000000-0000-0000-0000-000000000001';
  return {
    settings: effectiveSettings(bundle.manifest, settings),
    run: {
      id,
      reference: `${automation.case_reference_prefix}-1`,
      url: `https://countersign.example/runs/${id}`,
      started_by: startedBy,
      environment: 'production',
      ...run,
    },
    company: { name: request.companyName ?? 'Example Company' },
    now: now.toISOString(),
  };
}

function attachmentsIn(holder: Json | undefined): JsonObject[] {
  const attachments = isJsonObject(holder) ? holder.attachments : undefined;
  return Array.isArray(attachments) ? attachments.filter(isJsonObject) : [];
}

/** As in a real step, any other fault is not the run's to handle. */
function asStepError(error: unknown): Ending {
  if (error instanceof LastingFault || error instanceof TemplateError) {
    return { kind: 'error', message: error.message };
  }
  throw error;
}

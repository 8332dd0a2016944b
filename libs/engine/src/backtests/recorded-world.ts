import type { Automation, Bundle } from '#bundles/bundle';
import { partsOf, stateNamed } from '#machine/definition';
import { asText } from '#machine/json';
import { pathSegments } from '#machine/paths';
import { routeChoices } from '#machine/route-choices';
import { responseFrom } from '../offline/tests/endings.js';
import { type Answer, type Asking, type Inputs, UNKNOWN } from '../offline/world.js';
import type { PastRun } from './past-run.js';
import type { RecordedAnswer } from './recording.js';
import { answerStillTrue, type Taken } from './still-true.js';

/** The steps that can make something happen elsewhere, such as a payment. */
const CALLS = ['webhook', 'connector_request', 'start_automation'];

const writtenParts = new WeakMap<Automation, Map<string, string>>();

/** Answers a replay from what a run recorded. What it did not record is unknown, and never guessed. */
export class RecordedWorld {
  /** The decisions that the replay has taken over from people. */
  readonly decisionsUsed: RecordedAnswer[] = [];
  /** The states in which it makes a call that the run did not make. */
  readonly newCalls = new Set<string>();
  /** Whether it makes a call before a decision that used to come first. */
  hasEarlyCall = false;
  private readonly unused: RecordedAnswer[];

  constructor(
    private readonly past: PastRun,
    private readonly bundle: Bundle,
    private readonly after: Automation,
  ) {
    this.unused = [...past.run.answers];
  }

  /** Whether the run asked people a question, answered or not, to which the replay has not come. */
  get leavesPeopleOut(): boolean {
    return this.unused.some(askedPeople);
  }

  /** The next answer of that state and type, or of a state that has only been renamed. */
  take({ state, part, type, sent }: Asking): Taken | undefined {
    const question = questionOf(this.after, state, part);
    const isSame = (answer: RecordedAnswer): boolean =>
      questionOf(this.past.automation, answer.state, answer.part) === question;
    const ofType = this.unused.filter((answer) => answer.type === type);
    const recorded =
      ofType.find((answer) => answer.state === state && isSame(answer)) ??
      ofType.find((answer) => answer.state === state) ??
      ofType.find((answer) => !hasState(this.after, answer.state) && isSame(answer));
    const isCall = CALLS.includes(type) && sent.length > 0;
    if (!recorded) {
      if (isCall) {
        this.newCalls.add(state);
        // Not so for a new state, which may well be meant to come first.
        this.hasEarlyCall ||= this.leavesPeopleOut && hasState(this.past.automation, state);
      }
      return undefined;
    }
    const index = this.unused.indexOf(recorded);
    this.hasEarlyCall ||= isCall && this.unused.slice(0, index).some(askedPeople);
    this.unused.splice(index, 1);
    return { recorded, isSameQuestion: isSame(recorded) };
  }

  async answer(
    asking: Asking,
    taken: Taken | undefined,
  ): Promise<Answer | typeof UNKNOWN | undefined> {
    const answer = taken && (await answerStillTrue(asking, taken, this.past, this.bundle));
    if (answer) {
      if (answer.kind === 'decided') {
        this.decisionsUsed.push({ ...taken.recorded, ending: answer });
      }
      return answer;
    }
    if (
      taken &&
      asking.type === 'start_automation' &&
      (await this.startsMore(asking.input, taken))
    ) {
      this.newCalls.add(asking.state);
    }
    if (asking.type !== 'webhook' && asking.type !== 'store') {
      return undefined;
    }
    // A call whose answer nothing reads, such as the payment at the end, is taken to succeed.
    if (this.isRead(asking)) {
      return UNKNOWN;
    }
    return asking.type === 'webhook' ? responseFrom({}, asking.input) : undefined;
  }

  private async startsMore(
    { slug, inputs }: Inputs['start_automation'],
    { recorded }: Taken,
  ): Promise<boolean> {
    const before = await this.past.askingBefore(recorded);
    const isSameSibling = before?.type === 'start_automation' && before.input.slug === slug;
    return inputs.length > (isSameSibling ? before.input.inputs.length : 0);
  }

  private isRead({ state, part, type }: Asking): boolean {
    const definition = this.after.workflow_definition;
    const key = asText(partsOf(stateNamed(definition, state))[part]?.output_key);
    const names = [pathSegments(key)[0] ?? '', type === 'webhook' ? 'webhook_response' : ''].filter(
      Boolean,
    );
    const readers = JSON.stringify(definition, (name, value: unknown) =>
      name === 'output_key' ? undefined : value,
    );
    return names.some((name) => readers.includes(`${name}.`) || readers.includes(`${name}[`));
  }
}

function hasState({ workflow_definition }: Automation, name: string): boolean {
  return workflow_definition.states.some((state) => state.name === name);
}

function askedPeople({ type, ending }: RecordedAnswer): boolean {
  return type === 'request_decision' && ending.kind !== 'error';
}

/** A part as its author wrote it. Past a state's last part comes the choice among its routes. */
function questionOf(automation: Automation, state: string, part: number): string {
  const known = writtenParts.get(automation) ?? new Map<string, string>();
  writtenParts.set(automation, known);
  const key = `${part} ${state}`;
  if (!known.has(key)) {
    const definition = automation.workflow_definition;
    const written =
      partsOf(stateNamed(definition, state))[part] ??
      routeChoices(definition, state).map((choice) => [choice.key, choice.description]);
    const prompt =
      !Array.isArray(written) && written.type === 'ai_assess'
        ? automation.system_prompt
        : undefined;
    known.set(key, JSON.stringify([written, prompt]));
  }
  return known.get(key) ?? '';
}

import type { Automation, Bundle } from '#bundles/bundle';
import type { AnswerKey, GivenAnswer, OfflineTest } from '#bundles/tests/schema';
import { partsOf, type State, stateNamed } from '#machine/definition';
import { asText } from '#machine/json';
import type { Ending } from '#machine/snapshot';
import { staticTool } from '../stand-ins.js';
import type { Asking } from '../world.js';
import { endingFrom, ImpossibleAnswer, responseFrom, type Warn } from './endings.js';

/** The answers that each part which turns to the outside can take, in order of precedence. */
const ASKED: Partial<Record<string, AnswerKey[]>> = {
  ai_assess: ['error', 'output'],
  ai_route: ['route', 'error', 'outcome'],
  request_decision: ['error', 'timeout', 'outcome'],
  send_and_wait: ['error', 'timeout', 'bounced', 'reply', 'output'],
  wait_for_event: ['error', 'timeout', 'output'],
  connector_request: ['error', 'output'],
  lookup: ['error', 'output'],
  webhook: ['error', 'timeout', 'output'],
};

/** These work by themselves, unless a test says otherwise. */
const REPLACEABLE = ['store', 'script', 'lookup'];

/** The entry of a list that was used last. One with several answers may serve several parts. */
interface Cursor {
  index: number;
  visit: number;
  used: AnswerKey[];
}

/** A test's `given` as a world. One answer serves every visit, and a list serves them in turn. */
export class GivenAnswers {
  /** Where in `given` the latest answer stands. */
  lastPath: (string | number)[] = [];
  private readonly cursors = new Map<string, Cursor>();

  constructor(
    private readonly given: OfflineTest['given'],
    private readonly bundle: Bundle,
    private readonly automation: Automation,
    private readonly warn: Warn,
  ) {}

  answer(asking: Asking): Ending | undefined {
    const given = this.givenFor(asking);
    return given ?? (asking.type === 'webhook' ? responseFrom({}, asking.input) : undefined);
  }

  givenFor(asking: Asking): Ending | undefined {
    const { state } = asking;
    const given = Object.hasOwn(this.given, state) ? this.given[state] : undefined;
    const found =
      given && (Array.isArray(given) ? this.next(given, asking) : this.only(given, asking));
    return found && endingFrom(...found, asking, this.warn);
  }

  private only(answer: GivenAnswer, asking: Asking): [GivenAnswer, AnswerKey] | undefined {
    this.lastPath = ['given', asking.state];
    const others = this.askingTypes(asking.state).filter((type) => type !== asking.type);
    // Beside a model or a wait, a lone answer is meant for that, and the webhook answers 200.
    const isForAnother = (key: AnswerKey): boolean =>
      asking.type === 'webhook' && others.some((type) => ASKED[type]?.includes(key));
    const key = this.keysFor(asking).find((one) => answer[one] !== undefined && !isForAnother(one));
    if (key === undefined && others.length === 0) {
      this.refuseIfNeeded(asking);
    }
    return key && [answer, key];
  }

  private next(list: GivenAnswer[], asking: Asking): [GivenAnswer, AnswerKey] | undefined {
    const { state, visit } = asking;
    const last = this.cursors.get(state);
    const following = { index: (last?.index ?? -1) + 1, visit, used: [] };
    const cursors: Cursor[] = last?.visit === visit ? [last, following] : [following];
    for (const { index, used } of cursors) {
      const answer = list[index];
      const key = this.keysFor(asking).find(
        (one) => answer?.[one] !== undefined && !used.includes(one),
      );
      this.lastPath = ['given', state, index];
      if (answer && key) {
        this.cursors.set(state, { index, visit, used: [...used, key] });
        return [answer, key];
      }
    }
    if (following.index < list.length) {
      this.refuseIfNeeded(asking);
    }
    return undefined;
  }

  private keysFor(asking: Asking): AnswerKey[] {
    if (asks(asking.type, asking.type === 'lookup' ? asking.input.tool : '', this.bundle)) {
      return ASKED[asking.type] ?? [];
    }
    if (this.askingTypes(asking.state).length > 0) {
      return [];
    }
    return REPLACEABLE.includes(asking.type) ? ['error', 'output'] : ['error'];
  }

  /** An answer of the wrong kind is a slip, where no answer at all means "stop here". */
  private refuseIfNeeded(asking: Asking): void {
    const { type } = asking;
    if (['ai_assess', 'request_decision', 'send_and_wait', 'wait_for_event'].includes(type)) {
      const keys = this.keysFor(asking).map((key) => `"${key}"`);
      throw new ImpossibleAnswer(
        `This is no answer to ${type}, which takes ${keys.toReversed().join(', ')}.`,
      );
    }
  }

  private askingTypes(state: string): string[] {
    return askingTypesOf(stateNamed(this.automation.workflow_definition, state), this.bundle);
  }
}

/** The types of a state's parts that turn to the outside. */
export function askingTypesOf(state: State, bundle: Bundle): string[] {
  return partsOf(state)
    .filter(({ type, tool }) => asks(type, asText(tool), bundle))
    .map(({ type }) => type);
}

function asks(type: string, tool: string, bundle: Bundle): boolean {
  return type in ASKED && !(type === 'lookup' && staticTool(bundle, tool));
}

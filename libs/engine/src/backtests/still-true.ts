import type { Bundle } from '#bundles/bundle';
import { methodName } from '#data-tools/tool';
import { checkData } from '#machine/data-schema';
import { timeoutOf } from '../offline/simulate.js';
import { staticTool } from '../offline/stand-ins.js';
import type { Answer, Asking, Inputs } from '../offline/world.js';
import type { PastRun } from './past-run.js';
import { type RecordedAnswer, replayed } from './recording.js';
import { type Decided, recounted } from './recount.js';

/** A recorded answer that belongs to a part of the replay. */
export interface Taken {
  recorded: RecordedAnswer;
  /** Whether the part is written as it was. */
  isSameQuestion: boolean;
}

/** What the recorded answer says about what is asked now, on `bundle`. Nothing, if it says nothing. */
export async function answerStillTrue(
  asking: Asking,
  { recorded, isSameQuestion }: Taken,
  past: PastRun,
  bundle: Bundle,
): Promise<Answer | undefined> {
  const answer = replayed(recorded);
  const isAskedAlike = async (): Promise<boolean> => {
    const before = isSameQuestion ? await past.askingBefore(recorded) : undefined;
    return isSameQuestion && (!before || isAlike(before.input, asking.input));
  };
  switch (asking.type) {
    case 'request_decision': {
      const counted =
        answer.kind === 'decided'
          ? await underNewRules(answer, asking.input, { recorded, isSameQuestion }, past)
          : answer;
      return counted && withinDeadline(asking, { ...counted, at: recorded.at }, recorded, past);
    }
    case 'send_and_wait':
    case 'wait_for_event':
      return withinDeadline(asking, answer, recorded, past);
    case 'ai_assess': {
      const { evidence, schema } = asking.input;
      const fits =
        isSameQuestion ||
        answer.kind !== 'done' ||
        ((evidence === undefined || answer.evidence !== undefined) &&
          (!schema || checkData(schema, answer.output ?? null).errors.length === 0));
      return fits ? answer : undefined;
    }
    case 'webhook':
      return answer;
    case 'lookup': {
      const { tool } = asking.input;
      // A static table is a part of the revision, and is read again.
      const isSameTool =
        !staticTool(bundle, tool) &&
        isAlike(sourceOf(bundle, tool), sourceOf(past.own.bundle, tool));
      return isSameTool && (await isAskedAlike()) ? answer : undefined;
    }
    case 'store':
    case 'script':
    case 'connector_request':
    case 'start_automation':
      return (await isAskedAlike()) ? answer : undefined;
    default:
      return isSameQuestion ? answer : undefined;
  }
}

async function underNewRules(
  decided: Decided,
  question: Inputs['request_decision'],
  { recorded, isSameQuestion }: Taken,
  past: PastRun,
): Promise<Decided | undefined> {
  const counted = recounted(decided, question);
  if (counted === decided || (question.assignedRoles ?? []).length < 2) {
    return counted;
  }
  // Votes do not record their roles, so only under the same rules is their outcome known.
  const rulesOf = ({ quorum, assignedRoles, options }: typeof question): unknown => [
    quorum,
    assignedRoles,
    options.map(({ key, veto }) => [key, veto]),
  ];
  const before = await past.askingBefore(recorded);
  const isSame =
    before?.type === 'request_decision'
      ? isAlike(rulesOf(before.input), rulesOf(question))
      : isSameQuestion;
  return isSame ? decided : undefined;
}

/** A shorter deadline may pass before the answer came, and nobody knows what a longer one brings. */
async function withinDeadline(
  asking: Asking,
  answer: Answer,
  recorded: RecordedAnswer,
  past: PastRun,
): Promise<Answer | undefined> {
  const allowed = timeoutOf(asking) ?? Infinity;
  const isLate = Date.parse(recorded.at) - Date.parse(asking.now) > allowed;
  if (answer.kind === 'error' || (answer.kind !== 'timeout' && !isLate)) {
    return answer;
  }
  const before = await past.askingBefore(recorded);
  const allowedBefore = before ? (timeoutOf(before) ?? Infinity) : allowed;
  if (allowed < allowedBefore) {
    return { kind: 'timeout' };
  }
  return answer.kind === 'timeout' && allowed > allowedBefore ? undefined : answer;
}

function sourceOf({ tools }: Bundle, name: string): unknown {
  const tool = tools.find(({ slug }) => methodName(slug) === methodName(name));
  return [tool?.source, tool?.parameters.map((one) => ({ ...one, description: undefined }))];
}

function isAlike(one: unknown, other: unknown): boolean {
  return JSON.stringify(one) === JSON.stringify(other);
}

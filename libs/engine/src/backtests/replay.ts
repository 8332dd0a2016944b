import { outputOf } from '#actions/action';
import type { Automation } from '#bundles/bundle';
import { partsOf, stateNamed } from '#machine/definition';
import { asText, isJsonObject, type Json, type JsonObject } from '#machine/json';
import { pathSegments, readPath } from '#machine/paths';
import type { Ending } from '#machine/snapshot';
import { automationIn } from '#plugins/revisions';
import type { World } from '../offline/world.js';
import type { PastRun } from './past-run.js';
import { RecordedWorld } from './recorded-world.js';
import type { RecordedAnswer } from './recording.js';
import { simulateAgain, type Trial } from './trial.js';
import type { BacktestItem, FieldScore, RunEnding } from './views.js';

export interface Replayed {
  /** Only if the run would end differently, or make a new call. */
  item: BacktestItem | undefined;
  /** It would end as it did, but without a decision that a person took. */
  isUnasked: boolean;
  /** The states in which people would still decide. */
  decidedIn: string[];
  scores: FieldScore[];
}

/** Passes over a difference that the installed revision makes just the same, which is no news. */
export async function replayBeyond(
  past: PastRun,
  trial: Trial,
  installed: Trial,
): Promise<Replayed> {
  const replayed = await replay(past, trial);
  const findingOf = ({ item, isUnasked, decidedIn }: Replayed): string =>
    JSON.stringify([item, isUnasked, decidedIn]);
  const hasFinding = replayed.item !== undefined || replayed.isUnasked;
  return hasFinding && findingOf(replayed) === findingOf(await replay(past, installed))
    ? { ...replayed, item: undefined, isUnasked: false }
    : replayed;
}

/** Runs a finished run again on another revision. Nothing outside is touched. */
export async function replay(past: PastRun, trial: Trial): Promise<Replayed> {
  const { run, automation: before } = past;
  const decided = run.answers.filter(({ ending }) => ending.kind === 'decided');
  const was: RunEnding = {
    status: run.status,
    state: run.state,
    path: run.path,
    decisions: decided.map(decisionOf),
    would_ask: null,
    error: null,
  };
  const named = { run_id: run.id, reference: run.reference, before: was };
  const after = automationIn(trial.bundle, run.slug);
  if (!after) {
    const gone: RunEnding = {
      status: 'removed',
      state: null,
      path: [],
      decisions: [],
      would_ask: null,
      error: null,
    };
    return {
      item: { ...named, skips_person: false, new_calls: [], after: gone },
      isUnasked: false,
      decidedIn: [],
      scores: [],
    };
  }

  const recorded = new RecordedWorld(past, trial.bundle, after);
  const scores: FieldScore[] = [];
  const world: World = async (asking) => {
    const taken = recorded.take(asking);
    if (asking.type !== 'ai_assess' || !trial.askAfresh || taken?.isSameQuestion) {
      return recorded.answer(asking, taken);
    }
    const fresh = await trial.askAfresh(asking.input, asking.attachments);
    if (fresh && taken) {
      scores.push(...scoresOf(before, decided, taken.recorded, fresh));
    }
    return fresh;
  };
  const simulation = await simulateAgain(run, after, trial, world);

  const { state, path, wouldAsk, error } = simulation;
  const status = wouldAsk ? 'would_ask' : simulation.status;
  const decidedIn = recorded.decisionsUsed.map((decision) => decision.state);
  const newCalls = [...recorded.newCalls];
  // To stop at a decision, or to fail, is harmless only as long as nothing new was sent before.
  const isHeldUp = wouldAsk?.type === 'request_decision' || status === 'failed';
  const skipsPerson =
    recorded.hasEarlyCall || (recorded.leavesPeopleOut && (!isHeldUp || newCalls.length > 0));
  if (status === run.status && state === run.state && newCalls.length === 0) {
    return { item: undefined, isUnasked: skipsPerson, decidedIn, scores };
  }
  const decisions = recorded.decisionsUsed.map(decisionOf);
  const is: RunEnding = {
    status,
    state,
    path,
    decisions,
    would_ask: wouldAsk?.type ?? null,
    error,
  };
  return {
    item: { ...named, skips_person: skipsPerson, new_calls: newCalls, after: is },
    isUnasked: false,
    decidedIn,
    scores,
  };
}

function decisionOf({ state, ending }: RecordedAnswer): RunEnding['decisions'][number] {
  const output = outputOf(ending) ?? null;
  return {
    state,
    outcome: asText(readPath(output, 'outcome')),
    by: asText(readPath(output, 'decided_by')),
  };
}

/** The scores of the fields that reviewers had in a form, and so confirmed or corrected. */
function scoresOf(
  before: Automation,
  decided: RecordedAnswer[],
  old: RecordedAnswer,
  fresh: Ending,
): FieldScore[] {
  const configOf = ({ state, part }: RecordedAnswer): JsonObject | undefined =>
    partsOf(stateNamed(before.workflow_definition, state))[part];
  const confirmed = new Map<string, Json>();
  for (const decision of decided) {
    for (const { key, writes_to } of [configOf(decision)?.fields ?? []]
      .flat()
      .filter(isJsonObject)) {
      const value = readPath(outputOf(decision.ending) ?? null, `fields.${asText(key)}`);
      if (typeof writes_to === 'string' && value !== undefined) {
        confirmed.set(pathSegments(writes_to).join('.'), value);
      }
    }
  }
  const prefix = `${pathSegments(asText(configOf(old)?.output_key)).join('.')}.`;
  return [...confirmed]
    .filter(([path]) => path.startsWith(prefix))
    .map(([path, value]) => {
      const isRight = (ending: Ending): number =>
        Number(
          asText(readPath(outputOf(ending) ?? null, path.slice(prefix.length))).trim() ===
            asText(value),
        );
      return { path, compared: 1, right_before: isRight(old.ending), right_after: isRight(fresh) };
    });
}

import { outputOf } from '#actions/action';
import type { Automation, Bundle } from '#bundles/bundle';
import { partsOf, stateNamed } from '#machine/definition';
import { asText, isJsonObject, type Json, type JsonObject } from '#machine/json';
import { pathSegments, readPath } from '#machine/paths';
import type { Ending } from '#machine/snapshot';
import { automationIn } from '#plugins/revisions';
import { simulate, type Simulation } from '../offline/simulate.js';
import type { Inputs, World } from '../offline/world.js';
import { RecordedWorld } from './recorded-world.js';
import type { RecordedAnswer, RecordedRun } from './recording.js';
import type { BacktestItem, FieldScore, RunEnding } from './views.js';

export interface Trial {
  bundle: Bundle;
  settings: JsonObject;
  roleAddresses: Record<string, string[]>;
  companyName: string;
  environment: string;
  /** Set if changed steps are to ask the model afresh. Gives nothing where it cannot. */
  askAfresh?: (
    input: Inputs['ai_assess'],
    attachments: JsonObject[],
  ) => Promise<Ending | undefined>;
}

export interface Replayed {
  /** Only if the run would end differently. */
  item: BacktestItem | undefined;
  /** It would end as it did, but without a decision that a person took. */
  isUnasked: boolean;
  scores: FieldScore[];
}

/** Runs a finished run again on another revision. Nothing outside is touched. */
export async function replay(
  run: RecordedRun,
  before: Automation,
  trial: Trial,
): Promise<Replayed> {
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
    return { item: { ...named, skips_person: false, after: gone }, isUnasked: false, scores: [] };
  }

  const recorded = new RecordedWorld(run, before, after);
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
  const skipsPerson =
    recorded.decisionsUsed.size < decided.length &&
    wouldAsk?.type !== 'request_decision' &&
    status !== 'failed';
  if (status === run.status && state === run.state) {
    return { item: undefined, isUnasked: skipsPerson, scores };
  }
  const decisions = [...recorded.decisionsUsed].map(decisionOf);
  const is: RunEnding = {
    status,
    state,
    path,
    decisions,
    would_ask: wouldAsk?.type ?? null,
    error,
  };
  return { item: { ...named, skips_person: skipsPerson, after: is }, isUnasked: false, scores };
}

/** Starts `automation` as the run was started. */
export function simulateAgain(
  run: RecordedRun,
  automation: Automation,
  trial: Trial,
  world: World,
): Promise<Simulation> {
  return simulate({
    ...trial,
    automation,
    triggerData: run.trigger_data,
    now: new Date(run.created_at),
    startedBy: run.started_by,
    run: {
      id: run.id,
      reference: run.reference,
      environment: trial.environment,
      attachments: run.attachments,
    },
    world,
  });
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

import type { Automation, Bundle } from '#bundles/bundle';
import { type OfflineTest, offlineTestSchema } from '#bundles/tests/schema';
import { partsOf, type State, stateNamed } from '#machine/definition';
import type { JsonObject } from '#machine/json';
import { invalid } from '#platform/errors';
import { inputProblem } from '../offline/input-problem.js';
import { askingTypesOf, GivenAnswers } from '../offline/tests/given.js';
import { simulateTest } from '../offline/tests/run-tests.js';
import { type Asking, UNKNOWN } from '../offline/world.js';
import { loadTexts, type Texts } from './load.js';
import { questionOf, sentInWords } from './questions.js';
import type { Walk } from './views.js';
import { objectOf } from './written.js';

/**
 * Runs an offline test as far as its answers go, and says what is asked there. Unlike in a test,
 * a webhook is asked too. `follows` is the `given` of the run or the test that the walk follows.
 */
export async function walk({
  files,
  test: { follows, ...written },
}: {
  files: Texts;
  test: JsonObject;
}): Promise<Walk> {
  const { bundle } = await loadTexts(files);
  const automation = automationOf(written, bundle);
  const states = automation.workflow_definition.states;
  const carried = Object.entries(objectOf(follows)).filter(([name]) =>
    states.some((state) => state.name === name && worksByItself(state, bundle)),
  );
  const answered = Object.entries(objectOf(written.given)).filter(([name]) =>
    states.some((state) => state.name === name),
  );
  const kept = {
    ...withKnownSettings(written, bundle),
    given: Object.fromEntries([...carried, ...answered]),
  };
  const test = offlineTestSchema.parse(kept);

  const problem = inputProblem(automation.triggers, test.trigger_data);
  const warnings =
    problem === undefined ? [] : [`A real start would refuse this input. ${problem}`];
  const given = new GivenAnswers(test.given, bundle, automation, (text) => warnings.push(text));
  const unanswered: Asking[] = [];
  const run = await simulateTest(bundle, automation, test, (asking) => {
    const answer = given.givenFor(asking);
    if (answer) {
      return answer;
    }
    unanswered.push(asking);
    return asking.type === 'webhook' && !('problem' in asking.input) ? UNKNOWN : undefined;
  });
  const asking = run.wouldAsk && unanswered.at(-1);
  const { status, state, path, transitions, context, result, error, history } = run;
  for (const [name] of carried.filter(([one]) => path.includes(one))) {
    warnings.push(`In "${name}": it gives what it gave before.`);
  }
  const noted = history.filter(({ type }) => type === 'warning');
  return {
    status,
    state,
    path,
    transitions,
    context,
    result,
    error,
    question: asking ? questionOf(asking) : null,
    sent: run.sent.map(sentInWords),
    warnings: [
      ...new Set([...warnings, ...noted.map((one) => `In "${one.state}": ${one.message}`)]),
    ],
    test: { ...kept, expect: await expectationsOf(bundle, automation, test) },
  };
}

function automationOf({ automation: slug }: JsonObject, { automations }: Bundle): Automation {
  const [only, other] = automations.filter((one) => slug === undefined || one.slug === slug);
  if (!only || other) {
    const message = 'expected the slug of one of the automations of the draft';
    throw invalid([{ path: 'automation', message }]);
  }
  return only;
}

/** A walk never stops at such a state, as at one that reads the data store, to offer an earlier answer. */
function worksByItself(state: State, bundle: Bundle): boolean {
  return askingTypesOf(state, bundle).length === 0;
}

/** A past run may have had settings that the draft has dropped. */
function withKnownSettings({ settings, ...test }: JsonObject, { manifest }: Bundle): JsonObject {
  const known = Object.entries(objectOf(settings)).filter(([key]) =>
    manifest.settings_schema.some((setting) => setting.key === key),
  );
  return known.length > 0 ? { ...test, settings: Object.fromEntries(known) } : test;
}

/** From a run as a test makes it, which goes on past a webhook that has no answer. */
async function expectationsOf(
  bundle: Bundle,
  automation: Automation,
  test: OfflineTest,
): Promise<JsonObject> {
  const given = new GivenAnswers(test.given, bundle, automation, () => undefined);
  const { path, status, result } = await simulateTest(bundle, automation, test, (asking) =>
    given.answer(asking),
  );
  // A result may hold the time, and a script may throw dice.
  const hasScript = path.some((name) =>
    partsOf(stateNamed(automation.workflow_definition, name)).some(({ type }) => type === 'script'),
  );
  const isSteady = result !== null && test.now !== undefined && !hasScript;
  return { path, status, ...(isSteady && { result }) };
}

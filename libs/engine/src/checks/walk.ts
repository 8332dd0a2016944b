import type { Automation, Bundle } from '#bundles/bundle';
import { type OfflineTest, offlineTestSchema } from '#bundles/tests/schema';
import type { JsonObject } from '#machine/json';
import { invalid } from '#platform/errors';
import { GivenAnswers } from '../offline/tests/given.js';
import { simulateTest } from '../offline/tests/run-tests.js';
import { type Asking, UNKNOWN } from '../offline/world.js';
import { loadTexts, type Texts } from './load.js';
import { questionOf, sentInWords } from './questions.js';
import type { Walk } from './views.js';
import { objectOf } from './written.js';

/**
 * Runs an offline test as far as its answers go, and says what is asked there. Unlike in a test,
 * a webhook is asked too.
 */
export async function walk({
  files,
  test: written,
}: {
  files: Texts;
  test: JsonObject;
}): Promise<Walk> {
  const { bundle } = await loadTexts(files);
  const kept = withKnownSettings(written, bundle);
  const test = offlineTestSchema.parse(kept);
  const automation = bundle.automations.find(({ slug }) => slug === test.automation);
  if (!automation) {
    throw invalid([{ path: 'automation', message: 'the draft has no automation with this slug' }]);
  }

  const warnings: string[] = [];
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
  // Without a fixed time, a result that holds the time would differ in each run.
  const isSteady = result !== null && test.now !== undefined;
  return { path, status, ...(isSteady && { result }) };
}

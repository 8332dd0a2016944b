import type { Automation, Bundle } from '#bundles/bundle';
import { formatPath, type Place } from '#bundles/json/place';
import type { Problem } from '#bundles/problems';
import type { RunnableTest, TestCase } from '#bundles/tests/read';
import type { OfflineTest } from '#bundles/tests/schema';
import { describeCondition } from '#machine/conditions/describe';
import { asInstant } from '#machine/conditions/ordering';
import type { Json, JsonObject } from '#machine/json';
import { conditionOf } from '#machine/routing';
import { Refusal } from '#platform/errors';
import { configure } from '#plugins/configuration';
import { MemoryStore } from '../memory-store.js';
import { simulate, type Simulation } from '../simulate.js';
import type { World } from '../world.js';
import { differences } from './differences.js';
import { ImpossibleAnswer } from './endings.js';
import { GivenAnswers } from './given.js';

/** A fault of the test itself has no `expected` and no `actual`. */
export interface Failure extends Problem {
  expected?: Json;
  actual?: Json;
}

export interface TestResult {
  file: string;
  name: string;
  automation: string | null;
  passed: boolean;
  failures: Failure[];
  warnings: string[];
  run: Simulation | null;
}

export interface UntakenTransition {
  automation: string;
  index: number;
  from_state: string;
  to_state: string;
  condition: string;
}

export interface TestReport {
  passed: number;
  failed: number;
  tests: TestResult[];
  transitions: { total: number; taken: number; untaken: UntakenTransition[] };
}

/** Runs a bundle's offline tests, and finds the transitions that none of them took. */
export async function runTests(bundle: Bundle, cases: TestCase[]): Promise<TestReport> {
  const tests: TestResult[] = [];
  for (const one of cases) {
    const outcome =
      'problems' in one
        ? { automation: null, failures: one.problems, warnings: [], run: null }
        : { automation: one.automation.slug, ...(await runTest(bundle, one)) };
    tests.push({
      file: one.file,
      name: one.name,
      passed: outcome.failures.length === 0,
      ...outcome,
    });
  }
  const passed = tests.filter((test) => test.passed).length;
  const untaken = bundle.automations.flatMap((automation) => untakenIn(automation, tests));
  const total = bundle.automations.flatMap(
    (one) => one.workflow_definition.transitions ?? [],
  ).length;
  return {
    passed,
    failed: tests.length - passed,
    tests,
    transitions: { total, taken: total - untaken.length, untaken },
  };
}

async function runTest(
  bundle: Bundle,
  { test, automation, place }: RunnableTest,
): Promise<Pick<TestResult, 'failures' | 'warnings' | 'run'>> {
  const warnings = new Set<string>();
  const given = new GivenAnswers(test.given, bundle, automation, (message) =>
    warnings.add(message),
  );
  try {
    const run = await simulateTest(bundle, automation, test, (asking) => given.answer(asking));
    const failures = differences(test.expect, run).map(({ keys, expected, actual }) => ({
      ...problemAt(place.at('expect', ...keys), 'The run is not as expected.'),
      expected,
      actual,
    }));
    for (const { state, message } of run.history.filter(({ type }) => type === 'warning')) {
      warnings.add(`In "${state}": ${message}`);
    }
    return { failures, warnings: [...warnings], run };
  } catch (error) {
    if (!(error instanceof ImpossibleAnswer || error instanceof Refusal)) {
      throw error;
    }
    const at = error instanceof Refusal ? ['settings'] : given.lastPath;
    return {
      failures: [problemAt(place.at(...at), error.message)],
      warnings: [...warnings],
      run: null,
    };
  }
}

/** Starts a run as the test says. What the outside answers is left to `world`. */
export function simulateTest(
  bundle: Bundle,
  automation: Automation,
  test: OfflineTest,
  world: World,
): Promise<Simulation> {
  return simulate({
    bundle,
    automation,
    triggerData: test.trigger_data,
    settings: settingsFor(bundle, test.settings),
    roleAddresses: test.role_addresses,
    now: new Date(asInstant(test.now) ?? Date.now()),
    startedBy: test.started_by === undefined ? usualStarter(automation) : test.started_by,
    run: test.environment === undefined ? {} : { environment: test.environment },
    store: new MemoryStore(test.store),
    world,
  });
}

/** Checked as an installation's are, except that a test gives only those that matter to it. */
function settingsFor({ manifest }: Bundle, settings: JsonObject): JsonObject {
  const optional = manifest.settings_schema.map((setting) => ({ ...setting, required: false }));
  const nothing = { settings: {}, secrets: {}, roleAddresses: {} };
  return configure({ ...manifest, settings_schema: optional }, nothing, { settings }).settings;
}

function usualStarter({ triggers }: Automation): string | null {
  const byHand = triggers.length === 0 || triggers.some((one) => one.trigger_type === 'manual');
  return byHand ? 'requester@example.com' : null;
}

function problemAt({ file, origin, path }: Place, message: string): Problem {
  return { file: file.name, line: origin.line, path: formatPath(path), message };
}

function untakenIn(
  { slug, workflow_definition }: Automation,
  tests: TestResult[],
): UntakenTransition[] {
  const taken = new Set(
    tests.flatMap(({ automation, run }) => (automation === slug && run ? run.transitions : [])),
  );
  return (workflow_definition.transitions ?? [])
    .map((transition, index) => ({
      automation: slug,
      index,
      from_state: transition.from_state,
      to_state: transition.to_state,
      condition: describeCondition(conditionOf(transition)),
    }))
    .filter(({ index }) => !taken.has(index));
}

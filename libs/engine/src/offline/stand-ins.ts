import { lookupOutput, matchesNothing } from '#actions/lookup';
import { failure } from '#actions/webhook';
import type { Bundle, Tool } from '#bundles/bundle';
import { readArguments } from '#data-tools/arguments';
import { filterStatic } from '#data-tools/sources/filter';
import { methodName } from '#data-tools/tool';
import type { Json } from '#machine/json';
import type { Ending, Result } from '#machine/snapshot';
import { LastingFault } from '#platform/errors';
import type { Sandboxes, ScriptJob } from '#sandboxes/sandboxes';
import { inputProblem } from './input-problem.js';
import type { MemoryStore } from './memory-store.js';
import type { Answer, Asking, Inputs } from './world.js';

/** What the actions that need nothing outside work on. */
export interface Surroundings {
  bundle: Bundle;
  store: MemoryStore;
  /** The newest version of each artifact, by its name. */
  artifacts: Map<string, number>;
}

let sandboxes: Promise<Sandboxes> | undefined;

/** What a part gives as it begins to wait, if it waits. */
export function pauseOf(asking: Asking): Extract<Result, { kind: 'wait' }> | undefined {
  switch (asking.type) {
    case 'request_decision':
      return { kind: 'wait', for: 'decision' };
    case 'wait_for_event':
      return { kind: 'wait', for: 'input' };
    case 'send_and_wait': {
      const output = {
        notified_at: asking.now,
        recipients: recipientsOf(asking),
        wait_for: 'email_reply',
      };
      return { kind: 'wait', for: 'input', output };
    }
    case 'wait': {
      const until = endOfWait(asking.input, asking.now);
      const hasPassed = asking.input.until !== undefined && until <= asking.now;
      return hasPassed ? undefined : { kind: 'wait', for: 'input', output: { until } };
    }
    default:
      return undefined;
  }
}

/** How a part ends by itself, or nothing if only the outside can say. May throw a `LastingFault`. */
export async function ownEnding(asking: Asking, around: Surroundings): Promise<Answer | undefined> {
  const { type, input, now } = asking;
  switch (type) {
    case 'set':
      return done(input);
    case 'wait': {
      const until = endOfWait(input, now);
      return { ...done({ until }), at: until };
    }
    case 'artifact': {
      const version = (around.artifacts.get(input.name) ?? 0) + 1;
      around.artifacts.set(input.name, version);
      const id = `artifact-${asking.state}-${version}`;
      return done({ id, name: input.name, version, valid: input.problems.length === 0 });
    }
    case 'notify':
      return done({ recipients: recipientsOf(asking) });
    case 'notify_slack':
    case 'notify_teams':
      return done({ skipped: false });
    case 'store':
      return done(around.store.apply(input, Date.parse(now)));
    case 'lookup':
      return lookUp(input, around.bundle);
    case 'script':
      return runScript({ ...input, startsAt: Date.parse(now) });
    case 'start_automation':
      return startSiblings(input, around.bundle);
    case 'webhook':
      return 'problem' in input ? endingOf(failure(input.problem).result) : undefined;
    default:
      return undefined;
  }
}

export function recipientsOf({ sent }: Asking): string[] {
  return [...new Set(sent.flatMap((item) => ('to' in item ? item.to : [])))];
}

export function staticTool({ tools }: Bundle, name: string): Tool | undefined {
  return tools.find(
    ({ slug, source }) => source.type === 'static' && methodName(slug) === methodName(name),
  );
}

/** For the result of an action that never waits. */
export function endingOf(result: Result): Ending | undefined {
  return result.kind === 'wait' ? undefined : result;
}

function done(output: Json): Ending {
  return { kind: 'done', output };
}

function endOfWait({ forMs = 0, until }: Inputs['wait'], now: string): string {
  return until ?? new Date(Date.parse(now) + forMs).toISOString();
}

function startSiblings({ slug, inputs }: Inputs['start_automation'], bundle: Bundle): Ending {
  const sibling = bundle.automations.find((automation) => automation.slug === slug);
  if (!sibling) {
    throw new LastingFault(`the plugin has no automation "${slug}"`);
  }
  const manual = sibling.triggers.filter(({ trigger_type }) => trigger_type === 'manual');
  // Conditions may pass over an input before its schema is checked, and are not judged here.
  const mayPassOver = manual.some(
    ({ trigger_config }) => [trigger_config.conditions ?? []].flat().length > 0,
  );
  for (const [index, data] of inputs.entries()) {
    const problem = mayPassOver ? undefined : inputProblem(manual, data);
    if (problem !== undefined) {
      throw new LastingFault(`"${slug}" refuses input ${index + 1}: ${problem}`);
    }
  }
  return done({ run_ids: inputs.map((_data, index) => `run-${index + 1}`) });
}

function lookUp({ tool: name, args }: Inputs['lookup'], bundle: Bundle): Ending | undefined {
  if (matchesNothing(args)) {
    return done(lookupOutput(null));
  }
  const tool = staticTool(bundle, name);
  if (tool?.source.type !== 'static') {
    return undefined;
  }
  const { source, parameters } = tool;
  return done(
    lookupOutput(filterStatic(source.config.data, parameters, readArguments(parameters, args))),
  );
}

async function runScript(job: ScriptJob): Promise<Ending> {
  // Most bundles have no script, and should not wait for the interpreter to load.
  sandboxes ??= import('#sandboxes/sandboxes').then(({ Sandboxes }) => new Sandboxes());
  const outcome = await (await sandboxes).runScript(job);
  return outcome.ok ? done(outcome.value) : { kind: 'error', message: outcome.error };
}

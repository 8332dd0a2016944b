import { Injectable } from '@nestjs/common';
import { outputOf } from '#actions/action';
import type { UserCaller } from '#companies/caller';
import { partsOf, stateNamed } from '#machine/definition';
import { asText, type Json, type JsonObject } from '#machine/json';
import { readPath } from '#machine/paths';
import { Database } from '#platform/database/database';
import { effectiveSettings } from '#plugins/configuration';
import { Runs } from '#runs/runs';
import { staticTool } from '../offline/stand-ins.js';
import { PastRun } from './past-run.js';
import type { RecordedAnswer } from './recording.js';

/** A test cannot give an answer for these where their state also asks the outside. */
const LOCAL = ['store', 'script'];

/** Saves a run as a file for a bundle's `tests/`. */
@Injectable()
export class RunsAsTests {
  constructor(
    private readonly database: Database,
    private readonly runs: Runs,
  ) {}

  /** A draft has defaults and scripts of its own, so a test that is for one leaves the run's out. */
  async testOf(caller: UserCaller, id: string, isForDraft: boolean): Promise<JsonObject> {
    const past = await this.database.asCompany(caller.companyId, (tx) =>
      PastRun.load(tx, this.runs, id),
    );
    const { slug, trigger_data, started_by, path, status, created_at } = past.run;
    const { bundle, settings, roleAddresses, environment } = past.own;
    // Where it was cancelled or is still at work, a test simply stops for want of an answer.
    const expect = { path, ...(status !== 'cancelled' && status !== 'running' && { status }) };
    const answers = answersToGive(past, isForDraft);
    const store = await storeBefore(past, answers);
    return {
      automation: slug,
      trigger_data,
      settings: isForDraft ? settings : effectiveSettings(bundle.manifest, settings),
      ...(Object.keys(roleAddresses).length > 0 && { role_addresses: roleAddresses }),
      ...(environment !== 'production' && { environment }),
      ...(Object.keys(store).length > 0 && { store }),
      started_by,
      now: created_at,
      given: givenOf(answers),
      expect,
    };
  }
}

function answersToGive({ run, own, automation }: PastRun, isForDraft: boolean): RecordedAnswer[] {
  const isStatic = ({ type, state, part }: RecordedAnswer): boolean =>
    type === 'lookup' &&
    staticTool(
      own.bundle,
      asText(partsOf(stateNamed(automation.workflow_definition, state))[part]?.tool),
    ) !== undefined;
  const outside = run.answers.filter(
    (answer) =>
      !LOCAL.includes(answer.type) &&
      answer.type !== 'start_automation' &&
      !answer.type.startsWith('notify') &&
      !isStatic(answer),
  );
  const leftToThemselves = new Set(
    run.answers
      .filter(
        (one) => outside.includes(one) || isStatic(one) || (isForDraft && one.type === 'script'),
      )
      .map(({ state }) => state),
  );
  return run.answers.filter(
    (one) =>
      outside.includes(one) || (LOCAL.includes(one.type) && !leftToThemselves.has(one.state)),
  );
}

function givenOf(answers: RecordedAnswer[]): JsonObject {
  const given = new Map<string, Json[]>();
  for (const answer of answers) {
    given.set(answer.state, [...(given.get(answer.state) ?? []), answerOf(answer)]);
  }
  return Object.fromEntries(given);
}

/** What the data store held for the steps that get no answer, as far as their outputs tell. */
async function storeBefore(past: PastRun, given: RecordedAnswer[]): Promise<JsonObject> {
  const held = new Map<string, Json | undefined>();
  const ungiven = past.run.answers.filter((one) => one.type === 'store' && !given.includes(one));
  for (const answer of ungiven) {
    const asking = await past.askingBefore(answer);
    if (asking?.type !== 'store' || held.has(asking.input.key)) {
      continue;
    }
    const { operation, key, value: step = 1 } = asking.input;
    const at = (name: string): Json => readPath(outputOf(answer.ending) ?? null, name) ?? null;
    if (operation === 'list') {
      for (const item of [at('items')].flat().filter((one) => one !== null)) {
        const listed = asText(readPath(item, 'key'));
        held.set(listed, held.has(listed) ? held.get(listed) : readPath(item, 'value'));
      }
    } else {
      const value =
        operation === 'increment'
          ? Number((Number(at('value')) - Number(step)).toPrecision(15))
          : at('value');
      held.set(key, at('existed') ? value : undefined);
    }
  }
  return Object.fromEntries(
    [...held].filter((entry): entry is [string, Json] => entry[1] !== undefined),
  );
}

function answerOf({ type, ending }: RecordedAnswer): JsonObject {
  const output = outputOf(ending) ?? null;
  const at = (path: string): Json => readPath(output, path) ?? null;
  if (type === 'webhook' && at('status') !== null) {
    return { output: { status: at('status'), body: at('json') ?? at('body') } };
  }
  switch (ending.kind) {
    case 'timeout':
    case 'bounced':
      return { [ending.kind]: true };
    case 'error':
      return { error: ending.message };
    case 'decided':
      return {
        outcome: ending.outcome,
        fields: at('fields'),
        by: at('decided_by'),
        ...(at('note') !== null && { note: at('note') }),
      };
    case 'replied':
      return { reply: output };
    case 'done': {
      const verified = readPath(ending.evidence ?? null, 'verified');
      return type === 'ai_route'
        ? { route: output }
        : { output, ...(verified !== undefined && { evidence: verified }) };
    }
  }
}

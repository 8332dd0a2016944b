import { z } from 'zod';
import { kindNamed } from '#bundles/automation/kinds';
import type { Guide } from '#bundles/guide';
import { pathsOfValue, textsAt, under } from '#bundles/guides/paths';
import { valueIn } from '#bundles/json/value';
import { isIn } from '#bundles/layout';
import { conditionSchema } from '#machine/conditions/schema';
import { toJsonSchema } from '#machine/data-schema';
import { asText, type Json, type JsonObject } from '#machine/json';
import { conditionLabel } from '#runs/condition-label';
import { firingsAfter, timetableShape } from '#triggers/schedule/timetable';
import { catalog } from '../catalog.js';
import type { Texts } from './load.js';
import type { Outline } from './views.js';
import {
  actionsOf,
  objectOf,
  objectsOf,
  statesOf,
  transitionsOf,
  triggersOf,
  writtenManifest,
  writtenParts,
  type WrittenPart,
} from './written.js';

const IN_EVERY_RUN = [
  'run.reference',
  'run.url',
  'run.started_by',
  'run.environment',
  'run.attachments',
  'run.id',
  'company.name',
  'now',
];
const MAX_PATHS = 300;
const NEXT_RUNS = 3;

const timetableSchema = z.object(timetableShape);

/** For each automation, what the canvas suggests and what it writes on the edges. */
export function outlinesOf(files: Texts): Outline[] {
  const settings = objectsOf(writtenManifest(files).settings_schema).filter(
    ({ type }) => type !== 'secret' && type !== 'file',
  );
  const settingPaths = textsAt(settings, 'key').map((key) => `settings.${key}`);
  const tests = Object.entries(files)
    .filter(([file]) => isIn('tests', file))
    .flatMap(([, text]) => objectsOf(valueIn(text)));

  return writtenParts(files, 'automations').map((automation) => ({
    file: automation.file,
    slug: automation.slug,
    paths: [...inputPaths(automation, tests), ...settingPaths, ...IN_EVERY_RUN],
    states: statesOf(automation.value).map(({ name, entry_action }) => ({
      name: asText(name),
      gives: fewPaths(actionsOf(entry_action).flatMap(givenBy)),
    })),
    labels: transitionsOf(automation.value).flatMap(({ condition }) => {
      const label = labelOf(condition);
      return label === undefined ? [] : [{ condition: JSON.stringify(condition), label }];
    }),
    next_runs: nextRunsOf(automation.value),
    text_inputs: textInputsOf(automation.value),
  }));
}

function textInputsOf(automation: JsonObject): string[] {
  const fields = triggersOf(automation).flatMap(({ trigger_config }) => {
    const { input_schema: schema } = objectOf(trigger_config);
    return Object.entries(objectOf(toJsonSchema(objectOf(schema)).properties));
  });
  const isText = (schema: Json): boolean =>
    [objectOf(schema).type]
      .flat()
      .filter((type) => type !== 'null')
      .map(asText)
      .join() === 'string';
  return fewPaths(fields.filter(([, schema]) => isText(schema)).map(([key]) => key));
}

/** Not of `every`, which counts from the installation. */
function nextRunsOf(automation: JsonObject): string[] {
  const now = new Date();
  return triggersOf(automation)
    .filter(({ trigger_type }) => trigger_type === 'schedule')
    .flatMap(({ trigger_config }) => timetableSchema.safeParse(trigger_config).data ?? [])
    .flatMap((timetable) => (timetable.cron ? firingsAfter(timetable, now, NEXT_RUNS, now) : []))
    .map((time) => time.toISOString())
    .sort()
    .slice(0, NEXT_RUNS);
}

export function labelOf(condition: Json | undefined): string | undefined {
  const { data } = conditionSchema.safeParse(condition);
  return data && conditionLabel(data);
}

/** What the triggers promise, and what the sample input of the tests has. */
function inputPaths({ slug, value }: WrittenPart, tests: JsonObject[]): string[] {
  const promised = triggersOf(value).flatMap(
    ({ trigger_type, trigger_config }) =>
      kindNamed(catalog.triggers, asText(trigger_type))?.guide?.gives?.(objectOf(trigger_config)) ??
      [],
  );
  const sampled = tests
    .filter(({ automation = slug }) => automation === slug)
    .flatMap(({ trigger_data }) => pathsOfValue(trigger_data));
  return fewPaths([...promised, ...under('trigger_data', sampled)]);
}

export function guideOf({ type }: JsonObject): Guide | undefined {
  return kindNamed(catalog.actions, asText(type))?.guide;
}

export function givenBy(action: JsonObject): string[] {
  return guideOf(action)?.gives?.(action) ?? under(action.output_key, []);
}

function fewPaths(paths: string[]): string[] {
  return [...new Set(paths)].slice(0, MAX_PATHS);
}

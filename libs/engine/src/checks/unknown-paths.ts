import { pathsOfSchema, textsAt } from '#bundles/guides/paths';
import { readDocument } from '#bundles/json/document';
import type { Place } from '#bundles/json/place';
import type { Problem } from '#bundles/problems';
import { Report } from '#bundles/report';
import { suggestion } from '#bundles/suggest';
import { variablesOfTemplate } from '#bundles/variables';
import type { JsonObject } from '#machine/json';
import { pathSegments } from '#machine/paths';
import { RESERVED_NAMES } from '#machine/scope';
import type { Texts } from './load.js';
import { givenBy } from './outline.js';
import { actionsOf, objectOf, statesOf, triggersOf, writtenParts } from './written.js';

const ALWAYS_THERE = [...RESERVED_NAMES, 'trigger_data', 'error', 'item', 'index'];
const IN_EVERY_INPUT = ['source', 'attachments'];
const LISTS_OF_PATHS = ['input_keys', 'context_keys'];
const NO_TEMPLATES = ['code', 'expression', 'expressions', 'output_schema'];
const MAX_PROBLEMS = 100;

/**
 * Values that an automation reads and none of its states gives, as after a slip or a new
 * `output_key`. A run would only leave them empty.
 */
export function unknownPathsIn(files: Texts): Problem[] {
  const problems: Problem[] = [];
  for (const { file, value } of writtenParts(files, 'automations')) {
    const actions = statesOf(value).flatMap(({ entry_action }) => actionsOf(entry_action));
    const faultOf = judgeOf(actions, enteredNames(value));
    const root = readDocument(file, Buffer.from(files[file] ?? ''), new Report());
    for (const place of root?.at('workflow_definition').descendants() ?? []) {
      for (const message of new Set(pathsReadAt(place).flatMap((path) => faultOf(path) ?? []))) {
        problems.push(place.problem(message));
      }
      if (problems.length >= MAX_PROBLEMS) {
        return problems;
      }
    }
  }
  return problems;
}

function pathsReadAt({ text, path }: Place): string[][] {
  const [, list, , part] = path;
  const isRead = ['entry_action', 'result', 'condition'].includes(String(part));
  if (!text || !isRead || path.some((key) => NO_TEMPLATES.includes(String(key)))) {
    return [];
  }
  const isPath =
    (list === 'transitions' && path.at(-1) === 'field') ||
    LISTS_OF_PATHS.includes(String(path.at(-2)));
  return isPath ? [pathSegments(text)] : variablesOfTemplate(text);
}

/** What its input has, if people type all of it into forms. Other senders may add what they like. */
function enteredNames(automation: JsonObject): string[] | undefined {
  const names = triggersOf(automation)
    .filter(({ trigger_type }) => trigger_type !== undefined)
    .map(({ trigger_type: type, trigger_config }) => {
      const { fields, input_schema } = objectOf(trigger_config);
      const declared = pathsOfSchema(input_schema).flatMap((path) => pathSegments(path)[0] ?? []);
      if (type === 'form') {
        return textsAt(fields, 'key');
      }
      return type === 'manual' &&
        declared.length > 0 &&
        !objectOf(input_schema).additionalProperties
        ? declared
        : undefined;
    });
  const isClosed = names.length > 0 && !names.includes(undefined);
  return isClosed ? [...names.flatMap((some) => some ?? []), ...IN_EVERY_INPUT] : undefined;
}

function judgeOf(
  actions: JsonObject[],
  entered: string[] | undefined,
): (path: string[]) => string | undefined {
  const namesUnder = new Map(ALWAYS_THERE.map((root) => [root, new Set<string>()]));
  // Only of a model's answer is it known that it has nothing but the fields that are named.
  const openRoots = new Set(ALWAYS_THERE);
  for (const action of actions) {
    const isClosed = pathsOfSchema(action.output_schema).length > 0;
    for (const [root = '', name] of givenBy(action).map(pathSegments)) {
      const names = namesUnder.get(root) ?? new Set();
      namesUnder.set(root, name === undefined ? names : names.add(name));
      if (!isClosed || root !== action.output_key) {
        openRoots.add(root);
      }
    }
  }

  return (path) => {
    const [root, name] = path[0] === 'case_context' ? path.slice(1) : path;
    if (root === undefined) {
      return undefined;
    }
    const names = namesUnder.get(root);
    if (!names) {
      return `No state gives "${root}".${suggestion(root, [...namesUnder.keys()])}`;
    }
    if (
      root === 'trigger_data' &&
      entered &&
      name !== undefined &&
      !entered.includes(name) &&
      !names.has(name)
    ) {
      return `The input has no "${name}".${suggestion(name, entered)}`;
    }
    return name === undefined || names.has(name) || openRoots.has(root)
      ? undefined
      : `No state gives "${root}.${name}".${suggestion(name, names)}`;
  };
}

import type { Problem } from '#bundles/problems';
import { asText, type JsonObject } from '#machine/json';
import type { Texts } from './load.js';
import { actionsOf, objectOf, statesOf, transitionsOf, writtenParts } from './written.js';

/** `exits` are the state's transitions. Gives what is risky about the one that takes every run. */
type Caution = (state: JsonObject, exits: JsonObject[]) => string | undefined;

/**
 * A bundle may mean to go on whatever happened, so its loader says nothing. On a canvas it is one
 * click away by accident: giving a connected state another action does it.
 */
export function cautionsAbout(files: Texts): Problem[] {
  return writtenParts(files, 'automations').flatMap(({ file, value }) => {
    const transitions = transitionsOf(value);
    return statesOf(value).flatMap((state) => {
      const exits = transitions.filter(({ from_state }) => from_state === state.name);
      const catchAll = exits.find((exit) => ['automatic', 'fallback'].includes(typeOf(exit)));
      const at = (exit: JsonObject, message: string): Problem => {
        const path = `workflow_definition.transitions[${transitions.indexOf(exit)}]`;
        return { file, line: 1, path, message };
      };
      return [
        ...[ignoredOutcome, ignoredFailure].flatMap((caution) => {
          const message = caution(state, exits);
          return catchAll && message !== undefined ? [at(catchAll, message)] : [];
        }),
        ...silentApprovals(exits).map((exit) =>
          at(
            exit,
            `Nobody has decided in "${asText(state.name)}" on this way, yet it leads where only an approval does.`,
          ),
        ),
      ];
    });
  });
}

/** Only its key tells that an option approves. */
const APPROVING = /^(approve|accept|pay|yes|confirm|sign|release|grant)/i;

function silentApprovals(exits: JsonObject[]): JsonObject[] {
  const optionsTo = ({ to_state: target }: JsonObject): string[] =>
    exits
      .filter(({ to_state }) => to_state === target)
      .flatMap(({ condition }) => objectOf(condition).matches ?? [])
      .map(asText);
  return exits
    .filter((exit) => ['timeout', 'error'].includes(typeOf(exit)))
    .filter(
      (exit) => optionsTo(exit).length > 0 && optionsTo(exit).every((key) => APPROVING.test(key)),
    );
}

const ignoredOutcome: Caution = ({ name, entry_action }, exits) => {
  const hasOptions = actionsOf(entry_action).some(
    ({ decision_options: options }) => Array.isArray(options) && options.length > 1,
  );
  return hasOptions && !mention(exits, 'decision')
    ? `Every option of "${asText(name)}" takes this way, a rejection too. Give each option a way of its own.`
    : undefined;
};

const ignoredFailure: Caution = ({ name, entry_action }, exits) => {
  const isUnheeded = actionsOf(entry_action).some(
    ({ type, output_key }) =>
      type === 'webhook' &&
      !mention(exits, 'webhook_response') &&
      !(typeof output_key === 'string' && mention(exits, output_key)),
  );
  return isUnheeded && !mention(exits, '"error"')
    ? `A run takes this way even if the call in "${asText(name)}" fails. Add a way for when the step fails.`
    : undefined;
};

function typeOf({ condition }: JsonObject): string {
  return asText(objectOf(condition).type ?? 'automatic');
}

function mention(exits: JsonObject[], word: string): boolean {
  return exits.some(({ condition }) => asText(condition).includes(word));
}

import type { Problem } from '#bundles/problems';
import { asText } from '#machine/json';
import type { Texts } from './load.js';
import { actionsOf, objectOf, statesOf, transitionsOf, writtenParts } from './written.js';

/**
 * A bundle may mean to go on after any option, so its loader says nothing. On a canvas it is
 * one click away by accident: giving a connected state the action of a decision does it.
 */
export function cautionsAbout(files: Texts): Problem[] {
  return writtenParts(files, 'automations').flatMap(({ file, value }) => {
    const transitions = transitionsOf(value);
    const choosing = statesOf(value).filter(({ entry_action }) =>
      actionsOf(entry_action).some(
        ({ decision_options: options }) => Array.isArray(options) && options.length > 1,
      ),
    );
    return choosing.flatMap(({ name }) => {
      const exits = transitions.filter(({ from_state }) => from_state === name);
      const readsOutcome = exits.some(({ condition }) => asText(condition).includes('decision'));
      const catchAll = exits.find(({ condition }) =>
        ['automatic', 'fallback'].includes(asText(objectOf(condition).type ?? 'automatic')),
      );
      if (readsOutcome || !catchAll) {
        return [];
      }
      const path = `workflow_definition.transitions[${transitions.indexOf(catchAll)}]`;
      const message = `Every option of "${asText(name)}" takes this way, a rejection too. Give each option a way of its own.`;
      return [{ file, line: 1, path, message }];
    });
  });
}

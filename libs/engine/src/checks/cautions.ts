import type { Problem } from '#bundles/problems';
import { asText, type JsonObject } from '#machine/json';
import type { Texts } from './load.js';
import { actionsOf, objectOf, statesOf, transitionsOf, writtenParts } from './written.js';

/** A state with what lies around it. */
interface Site {
  state: JsonObject;
  name: string;
  actions: JsonObject[];
  exits: JsonObject[];
  /** The one of them that takes every run that no other takes. */
  catchAll: JsonObject | undefined;
  states: JsonObject[];
}

/** Gives what is risky there, each with the state or the transition that it is about. */
type Caution = (site: Site) => [JsonObject, string][];

/** Only its key tells that an option approves. */
const APPROVING = /^(approve|accept|pay|yes|confirm|sign|release|grant)/i;

/**
 * A bundle may mean to go on whatever happened, so its loader says nothing. On a canvas it is one
 * click away by accident: giving a connected state another action does it.
 */
export function cautionsAbout(files: Texts): Problem[] {
  const cautions = [ignoredOutcome, ignoredFailure, untoldFailure, silentApproval, unhandledBounce];
  return writtenParts(files, 'automations').flatMap(({ file, value }) => {
    const [states, transitions] = [statesOf(value), transitionsOf(value)];
    const pathOf = (part: JsonObject): string =>
      states.includes(part)
        ? `workflow_definition.states[${states.indexOf(part)}]`
        : `workflow_definition.transitions[${transitions.indexOf(part)}]`;
    return states.flatMap((state) => {
      const exits = transitions.filter(({ from_state }) => from_state === state.name);
      const catchAll = exits.find((exit) => ['automatic', 'fallback'].includes(typeOf(exit)));
      const actions = actionsOf(state.entry_action);
      return cautions
        .flatMap((caution) =>
          caution({ state, name: asText(state.name), actions, exits, catchAll, states }),
        )
        .map(([part, message]) => ({ file, line: 1, path: pathOf(part), message }));
    });
  });
}

const ignoredOutcome: Caution = ({ name, actions, exits, catchAll }) => {
  const hasOptions = actions.some(
    ({ decision_options: options }) => Array.isArray(options) && options.length > 1,
  );
  const message = `Every option of "${name}" takes this way, a rejection too. Give each option a way of its own.`;
  return catchAll && hasOptions && !mention(exits, 'decision') ? [[catchAll, message]] : [];
};

const ignoredFailure: Caution = ({ name, actions, exits, catchAll }) => {
  const isUnheeded = actions.some(
    ({ type, output_key }) =>
      type === 'webhook' &&
      !mention(exits, 'webhook_response') &&
      !(typeof output_key === 'string' && mention(exits, output_key)),
  );
  const message = `A run takes this way even if the call in "${name}" fails. Add a way for when the step fails.`;
  return catchAll && isUnheeded && !mention(exits, '"error"') ? [[catchAll, message]] : [];
};

const untoldFailure: Caution = ({ name, actions, exits, states }) => {
  if (actions.every(({ type }) => asText(type).startsWith('notify'))) {
    return [];
  }
  const endsSilently = ({ to_state: target }: JsonObject): boolean =>
    states.some(
      (one) => one.name === target && one.type === 'terminal' && !one.entry_action && !one.result,
    );
  const message = `If "${name}" fails, the run counts as completed, and nobody is told. Have a state notify or ask someone.`;
  return exits
    .filter((exit) => typeOf(exit) === 'error' && endsSilently(exit))
    .map((exit) => [exit, message]);
};

const silentApproval: Caution = ({ name, exits }) => {
  const leadsToApproval = ({ to_state: target }: JsonObject): boolean => {
    const options = exits
      .filter(({ to_state }) => to_state === target)
      .flatMap(({ condition }) => objectOf(condition).matches ?? []);
    return options.length > 0 && options.every((key) => APPROVING.test(asText(key)));
  };
  const message = `Nobody has decided in "${name}" on this way, yet it leads where only an approval does.`;
  return exits
    .filter((exit) => ['timeout', 'error'].includes(typeOf(exit)) && leadsToApproval(exit))
    .map((exit) => [exit, message]);
};

const unhandledBounce: Caution = ({ state, name, actions, exits }) => {
  const asksByMail = actions.some(({ type }) => type === 'send_and_wait');
  const message = `A run fails if the mail of "${name}" bounces. Add a way for that.`;
  return asksByMail && exits.length > 0 && !mention(exits, '"bounced"') ? [[state, message]] : [];
};

function typeOf({ condition }: JsonObject): string {
  return asText(objectOf(condition).type ?? 'automatic');
}

function mention(exits: JsonObject[], word: string): boolean {
  return exits.some(({ condition }) => asText(condition).includes(word));
}

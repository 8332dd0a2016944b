import type { Schemas } from '../../api/client.js';
import { type JsonObject, listOf, objectOf, own, textOf } from './json.js';
import { type Machine, partsOf, type State } from './machine.js';

export type ActionGuides = Record<string, Schemas['Guide']>;

const ALWAYS: JsonObject = { type: 'automatic' };

/** The keys of the options of a state's last decision. */
export function outcomesOf(state: State, guides: ActionGuides): string[] {
  const lists = partsOf(state).flatMap(({ action }) => {
    const field = own(guides, textOf(action.type))?.options_field;
    return field === undefined ? [] : [listOf(action[field])];
  });
  return (lists.at(-1) ?? []).map((option) => textOf(option) || textOf(objectOf(option).key));
}

/**
 * The condition for a new way out: the first that suits the state's action and is not handled yet.
 * A decision never gets "always", which would take a rejection as well.
 */
export function nextCondition(machine: Machine, state: State, guides: ActionGuides): JsonObject {
  const handled = machine.transitions
    .filter(({ from }) => from === state)
    .map(({ condition }) => condition ?? ALWAYS);
  const isHandled = ({ type, matches }: JsonObject): boolean =>
    handled.some((one) => one.type === type && [one.matches].flat().includes(matches));

  const listed = partsOf(state).flatMap(
    ({ action }) => own(guides, textOf(action.type))?.exits ?? [],
  );
  const asksPerson = listed.includes('decision_outcome');
  const types = asksPerson
    ? listed.filter((type) => type !== 'automatic' && type !== 'reply_received')
    : listed;
  const suitable = (types.length > 0 ? types : ['automatic']).flatMap((type): JsonObject[] =>
    type === 'decision_outcome'
      ? outcomesOf(state, guides).map((matches) => ({ type, matches }))
      : [{ type }],
  );
  const open = suitable.find((condition) => !isHandled(condition));
  if (open?.type === 'automatic' && handled.length > 0) {
    const hasFallback = handled.some(({ type }) => type === 'fallback');
    return { type: hasFallback ? 'threshold' : 'fallback' };
  }
  // Incomplete, and so an error until someone has said when it applies.
  return open ?? { type: asksPerson ? 'decision_outcome' : 'threshold' };
}

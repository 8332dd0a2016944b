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
 * The condition for a new way out. It is never a timeout, a bounce or an error, and after a decision
 * never "always": where those lead is for the author to say. Until then, the condition is incomplete.
 */
export function nextCondition(machine: Machine, state: State, guides: ActionGuides): JsonObject {
  const handled = machine.transitions
    .filter(({ from }) => from === state)
    .map(({ condition }) => condition ?? ALWAYS);
  const has = (type: string): boolean => handled.some((condition) => condition.type === type);
  const hasCatchAll = has('automatic') || has('fallback');
  const ownGuides = guidesOf(state, guides);

  if (ownGuides.some((guide) => guide.options_field !== undefined)) {
    const taken = handled.flatMap(({ matches }) => matches);
    const open = outcomesOf(state, guides).find((option) => !taken.includes(option));
    return open === undefined || hasCatchAll ? {} : { type: 'decision_outcome', matches: open };
  }
  const exit = ownGuides.findLast((guide) => guide.exit !== undefined)?.exit;
  if (exit !== undefined) {
    return has(exit) || hasCatchAll ? {} : { type: exit };
  }
  if (hasCatchAll) {
    return { type: 'threshold' };
  }
  return handled.length > 0 ? { type: 'fallback' } : ALWAYS;
}

/**
 * Where a state always leads, unless it waits for someone's answer or has a choice of ways. A way
 * round an answer is for the author to draw.
 */
export function onlyTarget(
  machine: Machine,
  state: State,
  guides: ActionGuides,
): State | undefined {
  const [exit, other] = machine.transitions.filter(({ from }) => from === state);
  const type = (exit?.condition ?? ALWAYS).type;
  const awaitsAnswer = guidesOf(state, guides).some(
    (guide) => (guide.options_field ?? guide.exit) !== undefined,
  );
  const isPlain = !other && !awaitsAnswer && (type === 'automatic' || type === 'fallback');
  return isPlain && exit?.to !== state ? exit?.to : undefined;
}

function guidesOf(state: State, guides: ActionGuides): Schemas['Guide'][] {
  return partsOf(state).flatMap(({ action }) => own(guides, textOf(action.type)) ?? []);
}

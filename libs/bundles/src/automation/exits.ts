import { affirmedConditions, type Condition } from '#machine/conditions/schema';
import { type Definition, type State, transitionsFrom } from '#machine/definition';
import { durationMs } from '#machine/duration';
import { asText, isJsonObject } from '#machine/json';
import { conditionOf, conditionTimeoutMs, inOrder } from '#machine/routing';
import { NO_QUORUM } from '#machine/snapshot';
import type { Place } from '../json/place.js';
import { suggestionOrChoices } from '../suggest.js';
import type { Part } from './actions.js';
import { textFinder } from './kinds.js';

/** Warns where the ways in which a state's action can end and its transitions do not fit. */
export function warnOfExits(
  definition: Definition,
  state: State,
  parts: Part[],
  writtenExits: Place[],
): void {
  if (parts.some(({ facts }) => facts === undefined)) {
    return;
  }
  const exits = transitionsFrom(definition, state.name).map(conditionOf);
  const timed = parts.find(({ facts }) => facts?.hasDeadline);
  if (timed && !exits.flatMap(affirmedConditions).some(({ type }) => type === 'timeout')) {
    timed.place.warn(
      `This wait has a deadline, but no "timeout" transition leaves state "${state.name}", ` +
        'so a run fails when the time is up.',
    );
  }
  warnOfPartsAfterDecision(parts);
  if (state.type === 'terminal') {
    return;
  }

  warnOfUnhandledOptions(parts, exits);
  warnOfHiddenExits(definition, state, writtenExits);
  const options = parts.flatMap(({ facts }) => facts?.outcomes ?? []);
  const hasDeadline = Boolean(timed ?? conditionTimeoutMs(definition, state.name));
  for (const condition of writtenExits.flatMap(conditionsWithin)) {
    const type = condition.at('type');
    if (type.text === 'decision_outcome') {
      warnOfUnknownOutcomes(condition.at('matches'), options, state);
    } else if (type.text === 'timeout' && !hasDeadline) {
      type.warn(
        `Nothing sets a deadline in state "${state.name}", so it never times out. ` +
          'Give its action one, or add "timeout_hours" here.',
      );
    } else if (type.text === 'timeout' && timed) {
      warnOfIgnoredDeadline(condition.at('timeout_hours'), timed.place);
    }
  }
}

function warnOfIgnoredDeadline(hours: Place, action: Place): void {
  const lengthOf = ({ value }: Place): number => durationMs(asText(value)) ?? NaN;
  if (['expires_in', 'timeout'].some((key) => lengthOf(hours) < lengthOf(action.at(key)))) {
    hours.warn('The action sets a longer deadline of its own, and that one counts.');
  }
}

function warnOfPartsAfterDecision(parts: Part[]): void {
  const choice = parts.slice(0, -1).find(({ facts }) => (facts?.outcomes?.length ?? 0) > 1);
  choice?.place.warn(
    'The actions after this decision run whichever option is chosen. ' +
      'To stop on a rejection, move them to a state of their own.',
  );
}

/** A transition with no condition that comes first takes every outcome, a rejection included. */
function warnOfHiddenExits(definition: Definition, state: State, writtenExits: Place[]): void {
  const written = transitionsFrom(definition, state.name);
  const tried = inOrder(written);
  const always = tried.findIndex((exit) => conditionOf(exit).type === 'automatic');
  const catchAll = tried[always];
  const hidden = tried
    .slice(always + 1)
    .find((exit) => affirmedConditions(conditionOf(exit)).some(isHiddenByAutomatic));
  if (catchAll && hidden) {
    writtenExits[written.indexOf(catchAll)]?.warn(
      `This transition always matches, so the one to "${hidden.to_state}" is never taken. ` +
        'Give it a condition, or make it a "fallback".',
    );
  }
}

function isHiddenByAutomatic(condition: Condition): boolean {
  return condition.type === 'decision_outcome' && ![condition.matches].flat().includes(NO_QUORUM);
}

/** The places of the conditions under a transition or another condition, at any depth. */
function conditionsWithin(holder: Place): Place[] {
  return [holder.at('condition'), ...holder.at('conditions').items()]
    .filter(({ value }) => isJsonObject(value))
    .flatMap((condition) => [condition, ...conditionsWithin(condition)]);
}

function warnOfUnknownOutcomes(matches: Place, options: string[], state: State): void {
  for (const key of matches.descendants()) {
    if (key.text === undefined || key.text === NO_QUORUM || options.includes(key.text)) {
      continue;
    }
    const hint =
      options.length > 0 ? suggestionOrChoices(key.text, options) : ' It asks for no decision.';
    key.warn(`State "${state.name}" has no option "${key.text}", so this never matches.${hint}`);
  }
}

function warnOfUnhandledOptions(parts: Part[], exits: Condition[]): void {
  // Transitions see only the outcome of a state's last decision.
  const decision = parts.findLast(({ facts }) => facts?.outcomes !== undefined);
  if (!decision) {
    return;
  }
  const placeOf = textFinder(decision.place);
  for (const option of decision.facts?.outcomes ?? []) {
    if (exits.every((exit) => matchesAfter(option, exit) === false)) {
      placeOf(option).warn(`No transition handles option "${option}", so choosing it fails a run.`);
    }
  }
}

/** Whether `condition` matches once `option` is chosen; `undefined` where the data decides. */
function matchesAfter(option: string, condition: Condition): boolean | undefined {
  switch (condition.type) {
    case 'automatic':
    case 'fallback':
      return true;
    case 'timeout':
    case 'bounced':
    case 'error':
      return false;
    case 'decision_outcome':
      return [condition.matches].flat().includes(option);
    case 'not': {
      const inner = matchesAfter(option, condition.condition);
      return inner === undefined ? undefined : !inner;
    }
    case 'all':
    case 'any': {
      const decisive = condition.type === 'any';
      const answers = condition.conditions.map((inner) => matchesAfter(option, inner));
      if (answers.includes(decisive)) {
        return decisive;
      }
      return answers.includes(undefined) ? undefined : !decisive;
    }
    default:
      return undefined;
  }
}

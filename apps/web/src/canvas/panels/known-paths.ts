import type { Schemas } from '../../api/client.js';
import { type Machine, partsOf, type State, statesBefore } from '../document/machine.js';

/** The paths that a run can have as it enters a state, or as it leaves it. The nearest come first. */
export function knownPaths(
  machine: Machine,
  outline: Schemas['Outline'] | undefined,
  state: State,
  when: 'entering' | 'leaving',
): string[] {
  // A composite's later actions see what its earlier ones gave.
  const seesItself = when === 'leaving' || partsOf(state).length > 1;
  const sources = [...(seesItself ? [state] : []), ...statesBefore(machine, state)];
  const given = sources.flatMap(
    ({ name }) => outline?.states.find((one) => one.name === name)?.gives ?? [],
  );
  const followsError = machine.transitions.some(
    ({ to, condition }) => to === state && condition?.type === 'error',
  );
  return [...given, ...(followsError ? ['error.message'] : []), ...(outline?.paths ?? [])];
}

import { type Definition, transitionsFrom } from '#machine/definition';
import type { Place } from '../json/place.js';

/** Warns of states that no run can enter or leave, and of transitions that none can take. */
export function warnOfFlow(definition: Definition, place: Place): void {
  const reachable = reachableStates(definition);
  for (const [index, { name, type }] of definition.states.entries()) {
    const state = place.at('states', index, 'name');
    if (reachable.size > 0 && !reachable.has(name)) {
      state.warn(`State "${name}" is unreachable: no path leads to it from the initial state.`);
    }
    if (type !== 'terminal' && transitionsFrom(definition, name).length === 0) {
      state.warn(
        `State "${name}" has no way out, so a run fails there. ` +
          'Add a transition, or make it a last state (of the type "terminal").',
      );
    }
  }

  const terminal = terminalStates(definition);
  for (const [index, { from_state }] of (definition.transitions ?? []).entries()) {
    if (terminal.has(from_state)) {
      const from = place.at('transitions', index, 'from_state');
      from.warn(`State "${from_state}" is terminal, so this transition is never taken.`);
    }
  }
}

function terminalStates({ states }: Definition): Set<string> {
  return new Set(states.filter(({ type }) => type === 'terminal').map(({ name }) => name));
}

function reachableStates(definition: Definition): Set<string> {
  const terminal = terminalStates(definition);
  const initial = definition.states.filter(({ type }) => type === 'initial');
  const reached = new Set(initial.map(({ name }) => name));
  // A set's iterator also visits what is added on the way.
  for (const name of reached) {
    const exits = terminal.has(name) ? [] : transitionsFrom(definition, name);
    for (const { to_state } of exits) {
      reached.add(to_state);
    }
  }
  return reached;
}

import { valueAt } from '../document/json.js';
import {
  type Machine,
  type Point,
  readMachine,
  type State,
  TRANSITIONS,
} from '../document/machine.js';
import { withPositions } from '../document/operations.js';

/**
 * The three texts, with each state where it will stand after the merge. So moving a state is never
 * in the way of a change to it. If both have moved it, the later one, mine, counts.
 */
export function withSamePlaces(base: string, mine: string, theirs: string): string[] {
  const [old, my, their] = [placesIn(base), placesIn(mine), placesIn(theirs)];
  const placeOf = (name: string): Point | undefined => {
    const isMoved = JSON.stringify(my.get(name)) !== JSON.stringify(old.get(name));
    return (isMoved ? my.get(name) : undefined) ?? their.get(name) ?? my.get(name);
  };
  return [base, mine, theirs].map((text) =>
    withPositions(
      text,
      readMachine(text).states.map(({ name }) => placeOf(name)),
    ),
  );
}

/** Changes to different items can still be at odds, as a way to a state that the other has deleted is. */
export function isSoundMerge(result: string, base: string, mine: string, theirs: string): boolean {
  const [both, my, their] = [readMachine(result), readMachine(mine), readMachine(theirs)];
  const faults = [
    ({ states }: Machine) => states.length - new Set(states.map(({ name }) => name)).size,
    ({ states }: Machine) => states.filter(({ kind }) => kind === 'initial').length,
    ({ transitions }: Machine) => transitions.filter(({ from, to }) => !from || !to).length,
  ];
  const old = readMachine(base);
  // The first way that matches is taken, so a state's ways are only ever one person's choice.
  const hasOneAuthor = ({ name }: State): boolean => {
    const [was, ours, others] = [old, my, their].map((machine) => waysOutOf(machine, name));
    return ours === was || others === was || ours === others;
  };
  return (
    faults.every((count) => count(both) <= Math.max(count(my), count(their))) &&
    both.states.every(hasOneAuthor)
  );
}

function waysOutOf({ value, transitions }: Machine, state: string): string {
  const ways = transitions.filter(({ from }) => from?.name === state);
  return JSON.stringify(ways.map(({ index }) => valueAt(value, [...TRANSITIONS, index])));
}

function placesIn(text: string): Map<string, Point | undefined> {
  return new Map(readMachine(text).states.map(({ name, position }) => [name, position]));
}

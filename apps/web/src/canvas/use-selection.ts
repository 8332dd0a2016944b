import { useState } from 'react';
import type { Machine, Transition } from './document/machine.js';
import type { Selection } from './document/operations.js';
import { NOTHING } from './editor-context.js';

/** What is selected stays selected through an undo or a colleague's change, wherever it has moved to. */
export function useSelection(
  machine: Machine | undefined,
  jumps: number,
): [Selection, (selection: Selection) => void] {
  const [selection, setSelection] = useState(NOTHING);
  const [seen, setSeen] = useState({ machine, jumps });
  if (seen.machine !== machine || seen.jumps !== jumps) {
    setSeen({ machine, jumps });
    if (seen.jumps !== jumps) {
      setSelection(seen.machine && machine ? followed(selection, seen.machine, machine) : NOTHING);
    }
  }
  return [selection, setSelection];
}

function followed({ states, transitions }: Selection, before: Machine, after: Machine): Selection {
  const endsOf = ({ from, to }: Transition): string => JSON.stringify([from?.name, to?.name]);
  const wholeOf = (transition: Transition): string =>
    endsOf(transition) + JSON.stringify(transition.condition);
  const successorOf = (old: Transition): Transition | undefined => {
    const [only, other] = after.transitions.filter((one) => endsOf(one) === endsOf(old));
    const wasAlone = before.transitions.filter((one) => endsOf(one) === endsOf(old)).length === 1;
    return wasAlone && !other
      ? only
      : after.transitions.find((one) => wholeOf(one) === wholeOf(old));
  };
  return {
    states: states.flatMap(
      (index) => after.states.find(({ name }) => name === before.states[index]?.name)?.index ?? [],
    ),
    transitions: transitions.flatMap(
      (index) => (before.transitions[index] && successorOf(before.transitions[index])?.index) ?? [],
    ),
  };
}

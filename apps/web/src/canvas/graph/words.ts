import type { Schemas } from '../../api/client.js';
import { inWords } from '../../ui/words.js';
import { listOf, objectOf, own, textOf } from '../document/json.js';
import { type Machine, partsOf, type State, type Transition } from '../document/machine.js';
import type { Editor } from '../editor-context.js';
import type { ShapeName } from './shape.js';

type Guides = Schemas['Vocabulary']['guides'];

export function titleOfState({ name }: State): string {
  return inWords(name) || 'No name';
}

export function lookOfState(state: State, guides: Guides): { shape: ShapeName; detail: string } {
  const isEnd = state.kind === 'terminal';
  if (!state.action) {
    return isEnd ? { shape: 'end', detail: 'The run ends' } : { shape: 'fork', detail: 'Branches' };
  }
  const titleOf = (type: string): string => own(guides.action, type)?.title ?? inWords(type);
  const titles = partsOf(state).map(({ action }) => titleOf(textOf(action.type)));
  const type = textOf(state.action.type);
  return {
    shape: own(guides.action, type)?.shape ?? 'box',
    detail: [...(titles.length > 0 ? titles : [titleOf(type)]), ...(isEnd ? ['End'] : [])].join(
      ' · ',
    ),
  };
}

/** The server's words for it, and until they have come the name of its type. */
export function labelOfTransition(
  { condition }: Transition,
  { outline, vocabulary }: Pick<Editor, 'outline' | 'vocabulary'>,
): string {
  if (!condition) {
    return 'always';
  }
  const written = JSON.stringify(condition);
  const type = textOf(condition.type);
  const provisional =
    textOf(condition.matches) ||
    (own(vocabulary.guides.condition, type)?.title ?? type).toLowerCase();
  return (
    outline?.labels.find((one) => one.condition === written)?.label ?? (provisional || 'when?')
  );
}

export function titleOfTriggers({ value }: Machine, guides: Guides): string {
  const types = [value, ...listOf(value.triggers)].map((holder) =>
    textOf(objectOf(holder).trigger_type),
  );
  const titles = types.filter(Boolean).map((type) => own(guides.trigger, type)?.title ?? type);
  return [...new Set(titles)].join(', ') || 'No trigger';
}

import { useWindowEvent } from '@mantine/hooks';
import type { Commands } from './commands.js';
import { type Editor, NOTHING } from './editor-context.js';

export const SHORTCUTS: [string, string][] = [
  ['N', 'Add a state: after the selected one, or on the selected transition'],
  ['Ctrl+D', 'Duplicate'],
  ['Delete', 'Delete'],
  ['Ctrl+Z', 'Undo'],
  ['Ctrl+Y', 'Redo'],
  ['Ctrl+A', 'Select all. Shift selects more, by a click or a frame.'],
  ['Escape', 'Leave a form, or select nothing'],
  ['Arrows', 'Move the state that has the focus'],
  ['L', 'Tidy up'],
  ['F', 'Fit to the window'],
  ['Ctrl+S', 'Save now. It saves by itself too.'],
  ['?', 'Show this list'],
];

type Actions = Partial<Record<string, () => unknown>>;

export function useCanvasShortcuts(editor: Editor, commands: Commands, more: Actions): void {
  const { session } = editor;
  // A field of a form is a part of the draft, so undo there is the draft's undo.
  const alsoInForms: Actions = {
    'mod+s': () => session.save(),
    'mod+z': editor.undo,
    'mod+y': editor.redo,
    'mod+shift+z': editor.redo,
  };
  const onCanvas: Actions = {
    n: () => commands.beginAdding(),
    l: commands.tidy,
    delete: commands.remove,
    backspace: commands.remove,
    escape: () => editor.select(NOTHING),
    'mod+d': commands.duplicate,
    'mod+a': commands.selectAll,
    ...more,
  };

  useWindowEvent('keydown', (event) => {
    const isIn = (selector: string): boolean =>
      event.target instanceof Element && event.target.closest(selector) !== null;
    if (event.altKey || isIn('[role=dialog], [role=menu], [data-own-undo] :is(input, textarea)')) {
      return;
    }
    const modifiers = event.ctrlKey || event.metaKey ? `mod+${event.shiftKey ? 'shift+' : ''}` : '';
    // A list of suggestions takes the first Escape.
    const inForms = isIn('[aria-expanded=true], [data-expanded]')
      ? {}
      : { escape: () => (event.target as HTMLElement).blur() };
    const actions = { ...alsoInForms, ...(isIn('input, textarea, select') ? inForms : onCanvas) };
    // A browser that fills a field in sends an event with no key.
    const action = new Map(Object.entries(actions)).get(
      modifiers + ((event.key as string | undefined) ?? '').toLowerCase(),
    );
    if (action) {
      event.preventDefault();
      action();
    }
  });
}

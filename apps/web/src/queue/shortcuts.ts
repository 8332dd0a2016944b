import { useWindowEvent } from '@mantine/hooks';

export const SHORTCUTS: [string, string][] = [
  ['J, K', 'Open the next or the previous decision'],
  ['1 to 9', 'Go to that option. Enter then chooses it.'],
  ['N', 'Write a note'],
  ['X', 'Select the open decision'],
  ['/', 'Search'],
  ['?', 'Show this list'],
];

/** Single keys, which are left alone while someone types or a dialog is open. */
export function useShortcuts(actions: Partial<Record<string, () => void>>): void {
  useWindowEvent('keydown', (event) => {
    const action = Object.hasOwn(actions, event.key) ? actions[event.key] : undefined;
    const isBusy =
      event.target instanceof Element &&
      event.target.closest('input:not([type=checkbox]), textarea, select, [role=dialog]');
    if (action && !isBusy && !event.ctrlKey && !event.metaKey && !event.altKey) {
      event.preventDefault();
      action();
    }
  });
}

import type { Schemas } from '../api/client.js';
import type { Finding } from './forms/form-context.js';

type Problem = Schemas['BundleProblem'];

const CONDITION = /^workflow_definition\.transitions\[\d+\]\.condition(?:\.type)?$/;

/** The errors of a draft, and then its warnings. */
export function findingsOf(check: Schemas['DraftCheck'] | undefined): (Finding & Problem)[] {
  return [
    ...(check?.errors ?? []).map((one) => ({ ...one, message: messageOf(one), isError: true })),
    ...(check?.warnings ?? []).map((one) => ({ ...one, isError: false })),
  ];
}

/** In the canvas's own words, where it shows no key named `type`. */
function messageOf({ path, message }: Problem): string {
  if (message.startsWith('Exactly one state must have')) {
    return 'No state is “First”. Choose that for one, and give it a way to a state that is “Last”.';
  }
  const isUnchosen = CONDITION.test(path) && message === '"type" is required.';
  return isUnchosen ? 'Choose when a run takes this way.' : message;
}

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

/** The canvas itself leaves a new transition without a type, and shows no key of that name. */
function messageOf({ path, message }: Problem): string {
  const isUnchosen = CONDITION.test(path) && message === '"type" is required.';
  return isUnchosen ? 'Choose when a run takes this way.' : message;
}

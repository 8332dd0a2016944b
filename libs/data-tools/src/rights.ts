import { isAdmin } from '#companies/caller';
import { LastingFault } from '#platform/errors';
import type { ToolUse } from './tool.js';

// With no caller a tool works for a run, which has the rights that its plugin was installed with.

export function mayManage({ caller }: ToolUse): boolean {
  return !caller || (isAdmin(caller) && caller.scopes.includes('manage'));
}

export function requireReadScope({ caller }: ToolUse): void {
  if (caller && !caller.scopes.includes('read')) {
    throw new LastingFault('this needs a key with the scope "read"');
  }
}

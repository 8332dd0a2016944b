import { z } from 'zod';
import type { DutyKind } from '#platform/outbox/duty';
import type { User } from './user.js';

/** A user may do less than before. `audiences` are the names under which they may have been asked. */
export const RIGHTS_NARROWED: DutyKind<{ email: string; audiences: string[] }> = {
  name: 'rights_narrowed',
  payload: z.object({ email: z.string(), audiences: z.array(z.string()) }),
};

export function audiencesLeft(before: User, after: User): string[] {
  const kept = audiencesOf(after);
  return audiencesOf(before).filter((audience) => !kept.includes(audience));
}

/** As `decision_audiences` names them. */
function audiencesOf({ active, email, access, roles }: User): string[] {
  const all = ['anyone', `person:${email}`, ...roles.map((role) => `role:${role}`)];
  return active ? [...all, ...(access === 'admin' ? ['admins'] : [])] : [];
}

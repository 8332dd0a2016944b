import { useState } from 'react';
import { useSession } from './session.js';

// What someone has typed and not sent. The tab keeps it through a move to another screen, a reload
// and a new sign-in, for that person alone.

const PREFIX = 'countersign-kept';

/** Like `useState`, where `undefined` is nothing to keep. A component must not change its `place`. */
export function useKept<Value>(
  place: string,
): [Value | undefined, (value: Value | undefined) => void] {
  const key = keyOf(useSession().user.id, place);
  const [value, setValue] = useState(() => {
    const stored = sessionStorage.getItem(key);
    return stored === null ? undefined : (JSON.parse(stored) as Value);
  });

  function keep(next: Value | undefined): void {
    setValue(next);
    sessionStorage.removeItem(key);
    try {
      if (next !== undefined) {
        sessionStorage.setItem(key, JSON.stringify(next));
      }
    } catch {
      // With the storage full, it lasts as long as the screen does.
    }
  }
  return [value, keep];
}

export function hasKept(userId: string, beginning: string): boolean {
  return keysFrom(keyOf(userId, beginning)).length > 0;
}

export function forgetKept(userId: string, beginning = ''): void {
  for (const key of keysFrom(keyOf(userId, beginning))) {
    sessionStorage.removeItem(key);
  }
}

function keyOf(userId: string, place: string): string {
  return `${PREFIX} ${userId} ${place}`;
}

function keysFrom(beginning: string): string[] {
  return Object.keys(sessionStorage).filter((key) => key.startsWith(beginning));
}

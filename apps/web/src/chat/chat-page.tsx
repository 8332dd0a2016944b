import type { ReactNode } from 'react';

export function ChatPage(): ReactNode {
  return null;
}

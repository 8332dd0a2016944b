import { createContext, use } from 'react';
import type { Schemas } from '../api/client.js';
import type { TextEdit } from './document/json-edit.js';
import type { Machine } from './document/machine.js';
import type { Selection } from './document/operations.js';
import type { Finding } from './forms/form-context.js';
import type { DraftSession, SessionState } from './session/draft-session.js';

export type Tab = 'edit' | 'checks' | 'try' | 'assistant' | 'files';

export const NOTHING: Selection = { states: [], transitions: [] };

/** What the parts of the editor share. */
export interface Editor {
  session: DraftSession;
  draft: SessionState;
  vocabulary: Schemas['Vocabulary'];
  /** Of the version that was last checked, which may be a moment behind. */
  check: Schemas['DraftCheck'] | undefined;
  checkError: unknown;
  /** The automation on the canvas. Empty if the draft has none. */
  file: string;
  /** Undefined if that file is not JSON. */
  machine: Machine | undefined;
  outline: Schemas['Outline'] | undefined;
  selection: Selection;
  tab: Tab;
  /** The file that is open under Files. */
  openFile: string | undefined;
  findingsIn: (file: string) => Finding[];
  /** Changes the automation on the canvas. */
  edit: (change: TextEdit, field?: string) => void;
  undo: () => void;
  redo: () => void;
  select: (selection: Selection) => void;
  showTab: (tab: Tab) => void;
  showAutomation: (file: string) => void;
  showFile: (file: string | undefined) => void;
}

export const EditorContext = createContext<Editor | null>(null);

export function useEditor(): Editor {
  const editor = use(EditorContext);
  if (!editor) {
    throw new Error('This belongs inside the editor.');
  }
  return editor;
}

import { useMemo, useState, useSyncExternalStore } from 'react';
import { useSearchParams } from 'react-router';
import type { Schemas } from '../api/client.js';
import { useCheck } from '../drafts/use-check.js';
import { jsonFilesIn } from './document/files.js';
import { parse } from './document/json-tree.js';
import { isObject } from './document/json.js';
import { machineOf } from './document/machine.js';
import { type Editor, NOTHING, type Tab } from './editor-context.js';
import { findingsOf } from './findings.js';
import type { DraftSession } from './session/draft-session.js';
import { useSelection } from './use-selection.js';

export function useEditorState(session: DraftSession, vocabulary: Schemas['Vocabulary']): Editor {
  const draft = useSyncExternalStore(session.subscribe, session.state);
  const [search, setSearch] = useSearchParams();
  const [tab, showTab] = useState<Tab>(search.get('tab') === 'assistant' ? 'assistant' : 'edit');
  const [openFile, setOpenFile] = useState<string>();
  const { data: check, error: checkError } = useCheck(draft.summary.id, draft.summary.version);

  const automations = jsonFilesIn(draft.files, 'automations');
  const file = automations.find((one) => one === search.get('file')) ?? automations[0] ?? '';
  const text = draft.files[file];
  const machine = useMemo(() => {
    const value = parse(text);
    return isObject(value) ? machineOf(value) : undefined;
  }, [text]);
  const [selection, setSelection] = useSelection(machine, draft.jumps);

  function showAutomation(path: string): void {
    setSearch({ file: path }, { replace: true });
    setSelection(NOTHING);
  }

  /** What is undone in another automation must not happen out of sight. */
  function travel(direction: 'undo' | 'redo'): void {
    const before = session.state().files;
    session[direction]();
    const after = session.state().files;
    const changed = jsonFilesIn(after, 'automations').filter(
      (path) => after[path] !== before[path],
    );
    if (changed[0] !== undefined && !changed.includes(file)) {
      showAutomation(changed[0]);
    }
  }

  return {
    session,
    draft,
    vocabulary,
    check,
    checkError,
    file,
    machine,
    outline: check?.outlines.find((outline) => outline.file === file),
    selection,
    tab,
    openFile,
    findingsIn: (path) => findingsOf(check).filter((finding) => finding.file === path),
    edit: (change, field) => editFile(session, file, change, field),
    select: setSelection,
    showTab,
    showAutomation,
    undo: () => travel('undo'),
    redo: () => travel('redo'),
    showFile(path) {
      setOpenFile(path);
      showTab('files');
    },
  };
}

export function editFile(
  session: DraftSession,
  file: string,
  change: (text: string) => string,
  field?: string,
): void {
  session.change(
    (files) => (files[file] === undefined ? files : { ...files, [file]: change(files[file]) }),
    field === undefined ? undefined : `${file} ${field}`,
  );
}

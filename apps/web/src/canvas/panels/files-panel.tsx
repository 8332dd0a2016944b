import { Button, Group, Stack, Switch, Text, Textarea } from '@mantine/core';
import { IconArrowLeft, IconTrash } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import type { Schemas } from '../../api/client.js';
import { DialogButton } from '../../ui/dialog-button.js';
import { baseNameOf, slugFrom, withChanges } from '../document/files.js';
import { print } from '../document/json-print.js';
import { parse } from '../document/json-tree.js';
import { freeName, isObject } from '../document/json.js';
import { NOTHING, useEditor } from '../editor-context.js';
import classes from '../forms/forms.module.css';
import { Tool } from '../forms/frame.js';
import { Fields } from '../forms/group-field.js';
import { findingsOf } from '../findings.js';
import { editFile } from '../use-editor-state.js';
import { FileForm, schemaOf } from './file-form.js';
import { FILE_KINDS, type FileKind, kindOfFile } from './file-kinds.js';
import { FileNameForm } from './file-name-form.js';
import { Hint, Line, PanelSection } from './parts.js';

/** The rest of the bundle, and the source of any file. */
export function FilesPanel(): ReactNode {
  const { draft, openFile, showFile } = useEditor();
  const text = openFile === undefined ? undefined : draft.files[openFile];
  if (openFile !== undefined && text !== undefined) {
    return <OpenFile key={openFile} file={openFile} text={text} />;
  }
  const paths = Object.keys(draft.files).sort();
  const lineOf = (path: string): ReactNode => (
    <Line key={path} onClick={() => showFile(path)}>
      {path}
    </Line>
  );
  const strays = paths.filter((path) => !kindOfFile(path));
  return (
    <Stack gap="sm">
      {FILE_KINDS.map((kind) => (
        <PanelSection
          key={kind.kind}
          title={kind.many}
          tools={kind.blank && <AddFile kind={kind} />}
        >
          <div>{paths.filter((path) => kindOfFile(path) === kind).map(lineOf)}</div>
        </PanelSection>
      ))}
      {strays.length + draft.otherFiles.length > 0 && (
        <PanelSection title="Other files">
          <div>{strays.map(lineOf)}</div>
          {draft.otherFiles.length > 0 && (
            <Hint>Kept as they are: {draft.otherFiles.join(', ')}</Hint>
          )}
        </PanelSection>
      )}
    </Stack>
  );
}

function AddFile({ kind }: { kind: FileKind }): ReactNode {
  return (
    <DialogButton
      label="Add"
      title={`New ${kind.one}`}
      button={{ variant: 'subtle', size: 'compact-xs', h: 24, 'aria-label': `Add ${kind.one}` }}
    >
      {(close) => <NewFileForm kind={kind} onDone={close} />}
    </DialogButton>
  );
}

function NewFileForm({ kind, onDone }: { kind: FileKind; onDone: () => void }): ReactNode {
  const editor = useEditor();

  function add(name: string): void {
    const blank = kind.blank?.(name.trim()) ?? '';
    const taken = Object.keys(editor.draft.files).filter((path) => kindOfFile(path) === kind);
    const slug = freeName(slugFrom(name) || kind.kind, taken.map(baseNameOf), '-');
    const path = `${kind.folder}/${slug}.${typeof blank === 'string' ? 'md' : 'json'}`;
    editor.session.change((files) => ({
      ...files,
      [path]: typeof blank === 'string' ? blank : `${print(blank)}\n`,
    }));
    onDone();
    if (kind.kind === 'automation') {
      editor.showAutomation(path);
      editor.showTab('edit');
    } else {
      editor.showFile(path);
    }
  }

  return <FileNameForm label="Name" submitLabel="Add" onSubmit={add} />;
}

function OpenFile({ file, text }: { file: string; text: string }): ReactNode {
  const editor = useEditor();
  const { session, vocabulary, showFile } = editor;
  const kind = kindOfFile(file)?.kind ?? '';
  const guide = kind === 'automation' ? undefined : vocabulary.guides.part[kind];
  const value = parse(text);
  const hasForm = guide !== undefined && isObject(value);
  // Mending a broken file must not take the source away under one's hands.
  const [wantsSource, setWantsSource] = useState(!hasForm);
  const showsForm = hasForm && !wantsSource;
  const problems = findingsOf(editor.check).filter(
    (one) => one.file === file && (!showsForm || one.path === ''),
  );

  const tools = (
    <>
      <Tool label="Back to the files" icon={IconArrowLeft} onClick={() => showFile(undefined)} />
      {kind !== 'plugin' && (
        <Tool
          label="Delete the file"
          icon={IconTrash}
          onClick={() => session.change((files) => withChanges(files, { [file]: null }))}
        />
      )}
    </>
  );
  return (
    <PanelSection title={file} tools={tools}>
      <Group gap="xs">
        {hasForm && (
          <Switch
            size="xs"
            label="Source"
            checked={wantsSource}
            onChange={(event) => setWantsSource(event.currentTarget.checked)}
          />
        )}
        {kind === 'automation' && file !== editor.file && (
          <Button size="compact-xs" variant="default" onClick={() => editor.showAutomation(file)}>
            Show it on the canvas
          </Button>
        )}
      </Group>
      {problems.map(({ line, message, isError }, index) => (
        <Text key={index} size="xs" c={isError ? 'red' : 'orange'}>
          Line {line}: {message}
        </Text>
      ))}
      {showsForm ? (
        <FileForm
          file={file}
          kind={kind}
          names={kind === 'template' ? { path: pathsOfAll(editor.outline) } : {}}
        >
          <Fields
            schema={schemaOf(editor, kind)}
            value={value}
            path={[]}
            guide={guide}
            omit={['$schema']}
          />
        </FileForm>
      ) : (
        <Textarea
          aria-label="Source"
          size="xs"
          rows={26}
          resize="vertical"
          spellCheck={kind === 'doc'}
          wrap={kind === 'doc' ? 'soft' : 'off'}
          classNames={{ input: classes.code }}
          value={text}
          onFocus={() => editor.select(NOTHING)}
          onChange={({ currentTarget: { value: typed } }) =>
            editFile(session, file, () => typed, 'source')
          }
        />
      )}
    </PanelSection>
  );
}

/** Any state may send a template. */
function pathsOfAll(outline: Schemas['Outline'] | undefined): string[] {
  return outline ? [...outline.states.flatMap(({ gives }) => gives), ...outline.paths] : [];
}

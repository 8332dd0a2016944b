import { NativeSelect, SegmentedControl, Stack, Text } from '@mantine/core';
import { IconCopy, IconTrash } from '@tabler/icons-react';
import { type ReactNode, type RefObject, useEffect, useRef } from 'react';
import type { Commands } from '../commands.js';
import { outcomesOf } from '../document/exits.js';
import type { TextEdit } from '../document/json-edit.js';
import { formatPath, objectOf, textOf, valueAt } from '../document/json.js';
import { type Machine, partsOf, type State, STATES } from '../document/machine.js';
import { withKind, withStateRenamed } from '../document/operations.js';
import { optionRenamedBy, withOptionRenamed } from '../document/options.js';
import { withOptionRenamedInTests, withStateRenamedInTests } from '../document/tests.js';
import { NOTHING, useEditor } from '../editor-context.js';
import { Tool } from '../forms/frame.js';
import { Fields } from '../forms/group-field.js';
import { NameInput } from '../forms/name-input.js';
import { labelOfTransition, titleOfState } from '../graph/words.js';
import { PromptTrialButton } from '../walk/prompt-trial.js';
import { FileForm, schemaOf } from './file-form.js';
import { knownPaths } from './known-paths.js';
import { FindingLines, Hint, Line, PanelSection } from './parts.js';

interface StatePanelProps {
  machine: Machine;
  state: State;
  commands: Commands;
}

const SCHEMA_PATH = ['properties', 'workflow_definition', 'properties', 'states', 'items'];

const KINDS: { value: State['kind']; label: string }[] = [
  { value: 'initial', label: 'First' },
  { value: 'ordinary', label: 'In between' },
  { value: 'terminal', label: 'Last' },
];

export function StatePanel(props: StatePanelProps): ReactNode {
  const { machine, state, commands } = props;
  const editor = useEditor();
  const { session, file, outline, vocabulary } = editor;
  const path = [...STATES, state.index];
  const value = objectOf(valueAt(machine.value, path));
  const ownPlaces = [path, [...path, 'name'], [...path, 'type']].map(formatPath);
  const messages = editor.findingsIn(file).filter((finding) => ownPlaces.includes(finding.path));
  const form = useFocusIfNew(state, commands);
  const isEnd = state.kind === 'terminal';

  const names = [outline?.slug ?? '', textOf(machine.value.name)];
  const guides = vocabulary.guides.action;

  function edit(change: TextEdit, field?: string): void {
    session.change(
      (files) => {
        const before = files[file] ?? '';
        const after = change(before);
        const renamed = optionRenamedBy([before, after], state.index, guides);
        return renamed
          ? {
              ...withOptionRenamedInTests(files, names, renamed),
              [file]: withOptionRenamed(after, renamed),
            }
          : { ...files, [file]: after };
      },
      field && `${file} ${field}`,
    );
  }

  function rename(name: string): void {
    session.change((files) => ({
      ...withStateRenamedInTests(files, names, state.name, name),
      [file]: withStateRenamed(files[file] ?? '', state.index, name),
    }));
  }

  const tools = (
    <>
      <Tool label="Duplicate" icon={IconCopy} onClick={commands.duplicate} />
      <Tool label="Delete" icon={IconTrash} onClick={commands.remove} />
    </>
  );
  return (
    <FileForm
      file={file}
      kind="automation"
      names={{
        path: knownPaths(machine, outline, state, isEnd ? 'leaving' : 'entering'),
        outcome: outcomesOf(state, guides),
      }}
      edit={edit}
    >
      <Stack gap="lg" ref={form}>
        <PanelSection title="State" tools={tools}>
          <NameInput
            label="Name"
            maxLength={100}
            name={state.name}
            taken={machine.states.map(({ name }) => name)}
            onRename={rename}
          />
          <SegmentedControl
            size="xs"
            aria-label="Its place in a run"
            data={KINDS}
            value={state.kind}
            onChange={(kind) => editor.edit((text) => withKind(text, state.index, kind))}
          />
          <FindingLines findings={messages} />
          <Fields
            key={String(isEnd)}
            schema={objectOf(valueAt(schemaOf(editor, 'automation'), SCHEMA_PATH))}
            value={value}
            path={path}
            guide={vocabulary.guides.part.state}
            moreLabel="More about this state"
            omit={['name', 'type', 'position', ...(isEnd || 'result' in value ? [] : ['result'])]}
          />
          {partsOf(state).map(
            (part, index) =>
              part.action.type === 'ai_assess' && (
                <PromptTrialButton key={index} state={state} part={part} index={index} />
              ),
          )}
        </PanelSection>
        <WaysOut {...props} />
      </Stack>
    </FileForm>
  );
}

function useFocusIfNew({ index }: State, commands: Commands): RefObject<HTMLDivElement | null> {
  const form = useRef<HTMLDivElement>(null);
  const isNew = commands.unfilled === index;
  useEffect(() => {
    if (isNew) {
      form.current?.querySelector('textarea')?.focus();
      commands.beginFilling();
    }
  }, [isNew]);
  return form;
}

function WaysOut({ machine, state, commands }: StatePanelProps): ReactNode {
  const editor = useEditor();
  const exits = machine.transitions.filter(({ from }) => from === state);
  if (state.kind === 'terminal' && exits.length === 0) {
    return null;
  }
  const targets = machine.states.map((one) => ({
    value: String(one.index),
    label: titleOfState(one),
  }));
  return (
    <PanelSection title="Ways out">
      {exits.length > 1 && <Hint>The first that matches is taken. “Otherwise” is tried last.</Hint>}
      <div>
        {exits.map((exit) => (
          <Line
            key={exit.index}
            onClick={() => editor.select({ ...NOTHING, transitions: [exit.index] })}
          >
            {labelOfTransition(exit, editor)} →{' '}
            <Text span inherit fw={600}>
              {exit.to ? titleOfState(exit.to) : 'nowhere'}
            </Text>
          </Line>
        ))}
      </div>
      <NativeSelect
        size="xs"
        aria-label="Add a way to"
        data={[
          { value: '', label: 'Add a way to…' },
          { value: 'new', label: 'A new state' },
          ...targets,
        ]}
        value=""
        onChange={({ currentTarget: { value } }) =>
          value === 'new'
            ? commands.beginAdding({ after: state.index })
            : commands.connect(state.index, Number(value))
        }
      />
    </PanelSection>
  );
}

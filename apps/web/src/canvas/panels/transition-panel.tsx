import { Group, NativeSelect } from '@mantine/core';
import { IconArrowUp, IconPlus, IconTrash } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import type { Commands } from '../commands.js';
import { outcomesOf } from '../document/exits.js';
import { withItemsSwapped, withValue } from '../document/json-edit.js';
import { formatPath, objectOf, valueAt } from '../document/json.js';
import { type Machine, type Transition, TRANSITIONS } from '../document/machine.js';
import { NOTHING, useEditor } from '../editor-context.js';
import { Tool } from '../forms/frame.js';
import { Fields } from '../forms/group-field.js';
import { titleOfState } from '../graph/words.js';
import { FileForm, schemaOf } from './file-form.js';
import { knownPaths } from './known-paths.js';
import { FindingLines, PanelSection } from './parts.js';

interface TransitionPanelProps {
  machine: Machine;
  transition: Transition;
  commands: Commands;
}

const SCHEMA_PATH = ['properties', 'workflow_definition', 'properties', 'transitions', 'items'];

export function TransitionPanel({
  machine,
  transition,
  commands,
}: TransitionPanelProps): ReactNode {
  const editor = useEditor();
  const { file, outline, vocabulary, edit } = editor;
  const { index, from, to } = transition;
  const path = [...TRANSITIONS, index];
  const ownPlaces = [path, [...path, 'from_state'], [...path, 'to_state']].map(formatPath);
  const findings = editor.findingsIn(file).filter((finding) => ownPlaces.includes(finding.path));
  const names = from && {
    path: knownPaths(machine, outline, from, 'leaving'),
    outcome: outcomesOf(from, vocabulary.guides.action),
  };
  const earlier = machine.transitions.findLast((one) => one.from === from && one.index < index);

  function tryEarlier(other: Transition): void {
    edit((text) => withItemsSwapped(text, TRANSITIONS, other.index, index));
    editor.select({ ...NOTHING, transitions: [other.index] });
  }

  const end = (label: string, key: string, name = ''): ReactNode => (
    <NativeSelect
      size="xs"
      label={label}
      data={[
        ...(name === '' ? [''] : []),
        ...machine.states.map((one) => ({ value: one.name, label: titleOfState(one) })),
      ]}
      value={name}
      onChange={({ currentTarget: { value } }) =>
        edit((text) => withValue(text, [...path, key], value))
      }
    />
  );
  const hasPriorities = [transition, earlier].some(
    (one) => one && valueAt(machine.value, [...TRANSITIONS, one.index, 'priority']) !== undefined,
  );
  const tools = (
    <>
      {earlier && !hasPriorities && (
        <Tool label="Try it earlier" icon={IconArrowUp} onClick={() => tryEarlier(earlier)} />
      )}
      {from && to && (
        <Tool
          label="Insert a state"
          icon={IconPlus}
          onClick={() => commands.beginAdding({ on: index })}
        />
      )}
      <Tool label="Delete" icon={IconTrash} onClick={commands.remove} />
    </>
  );
  return (
    <FileForm file={file} kind="automation" names={names}>
      <PanelSection title="Transition" tools={tools}>
        <Group grow gap="xs">
          {end('From', 'from_state', from?.name)}
          {end('To', 'to_state', to?.name)}
        </Group>
        <FindingLines findings={findings} />
        <Fields
          schema={objectOf(valueAt(schemaOf(editor, 'automation'), SCHEMA_PATH))}
          value={valueAt(machine.value, path)}
          path={path}
          guide={vocabulary.guides.part.transition}
          moreLabel="More about this transition"
          omit={['from_state', 'to_state']}
        />
      </PanelSection>
    </FileForm>
  );
}

import { Button, Group, Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import { formatInstant } from '../../ui/time.js';
import { counted } from '../../ui/words.js';
import type { Commands } from '../commands.js';
import type { Machine } from '../document/machine.js';
import { useEditor } from '../editor-context.js';
import { Field } from '../forms/field-slot.js';
import { Fields } from '../forms/group-field.js';
import { FileForm, schemaOf } from './file-form.js';
import { Hint, PanelSection } from './parts.js';
import { StatePanel } from './state-panel.js';
import { TransitionPanel } from './transition-panel.js';

const TRIGGER = { $ref: '#/definitions/trigger' };
const EDITED_ELSEWHERE = [
  '$schema',
  'workflow_definition',
  'trigger_type',
  'trigger_config',
  'triggers',
];

/** The form of what is selected, or with nothing selected that of the automation. */
export function EditPanel({ commands }: { commands: Commands }): ReactNode {
  const { machine, selection } = useEditor();
  if (!machine) {
    return <Hint>There is no automation to edit.</Hint>;
  }
  const states = selection.states.flatMap((index) => machine.states[index] ?? []);
  const transitions = selection.transitions.flatMap((index) => machine.transitions[index] ?? []);
  const [[state], [transition]] = [states, transitions];

  if (states.length > 1 || (!state && transitions.length > 1)) {
    return (
      <PanelSection
        title={state ? counted(states.length, 'state') : counted(transitions.length, 'transition')}
      >
        <Group gap="xs">
          {state && (
            <Button size="xs" variant="default" onClick={commands.duplicate}>
              Duplicate
            </Button>
          )}
          <Button size="xs" variant="default" onClick={commands.remove}>
            Delete
          </Button>
        </Group>
      </PanelSection>
    );
  }
  if (state) {
    return <StatePanel key={state.index} machine={machine} state={state} commands={commands} />;
  }
  return transition ? (
    <TransitionPanel
      key={transition.index}
      machine={machine}
      transition={transition}
      commands={commands}
    />
  ) : (
    <AutomationPanel machine={machine} />
  );
}

function AutomationPanel({ machine: { value } }: { machine: Machine }): ReactNode {
  const editor = useEditor();
  const { file, vocabulary, outline, draft } = editor;
  const guide = vocabulary.guides.part.automation;
  const hasOwnTrigger = 'trigger_type' in value || !('triggers' in value);
  const nextRuns = outline?.next_runs ?? [];
  const manifest = Object.keys(draft.files).find((path) => path.toLowerCase() === 'plugin.json');
  return (
    <FileForm file={file} kind="automation" names={{ path: outline?.paths ?? [] }}>
      <Stack gap="lg">
        <PanelSection title="How it starts">
          {hasOwnTrigger && (
            <Field
              schema={TRIGGER}
              value={value}
              path={[]}
              label="Trigger"
              guide={undefined}
              guideKey=""
              role="optional"
            />
          )}
          {nextRuns.length > 0 && (
            <Hint>
              It would next run, in your time zone: {nextRuns.map(formatInstant).join('; ')}.
            </Hint>
          )}
          <Field
            schema={{ type: 'array', items: TRIGGER }}
            value={value.triggers}
            path={['triggers']}
            label={hasOwnTrigger ? 'Further triggers' : 'Triggers'}
            guide={guide}
            guideKey="triggers"
            role="optional"
          />
        </PanelSection>
        <PanelSection title="This automation">
          <Fields
            schema={schemaOf(editor, 'automation')}
            value={value}
            path={[]}
            guide={guide}
            omit={EDITED_ELSEWHERE}
          />
        </PanelSection>
        <div>
          <Button size="xs" variant="default" onClick={() => editor.showFile(manifest)}>
            The plugin's name and settings
          </Button>
        </div>
      </Stack>
    </FileForm>
  );
}

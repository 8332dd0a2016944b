import { Button, Group, Tabs, Text } from '@mantine/core';
import { useDisclosure } from '@mantine/hooks';
import { ReactFlowProvider, useReactFlow } from '@xyflow/react';
import type { ReactNode } from 'react';
import { $api, type Schemas } from '../api/client.js';
import { Empty } from '../ui/empty.js';
import { Loaded } from '../ui/loaded.js';
import { usePathId } from '../ui/path-id.js';
import { ShortcutHelp } from '../ui/shortcut-help.js';
import { AssistantPanel } from './assistant/assistant-panel.js';
import { type Commands, useCommands } from './commands.js';
import { EditorContext, type Tab, useEditor } from './editor-context.js';
import classes from './editor.module.css';
import { Graph } from './graph/graph.js';
import { FIT } from './graph/use-view.js';
import { Palette } from './palette.js';
import { ChecksPanel } from './panels/checks-panel.js';
import { EditPanel } from './panels/edit-panel.js';
import { FilesPanel } from './panels/files-panel.js';
import { ConflictDialog } from './session/conflict-dialog.js';
import type { DraftSession } from './session/draft-session.js';
import { SaveProblem } from './session/save-problem.js';
import { useDraftSession } from './session/use-draft-session.js';
import { SHORTCUTS, useCanvasShortcuts } from './shortcuts.js';
import { Toolbar } from './toolbar.js';
import { useEditorState } from './use-editor-state.js';
import { useWalk, type Walker } from './walk/use-walk.js';
import { WalkPanel } from './walk/walk-panel.js';

export function EditorPage(): ReactNode {
  const id = usePathId();
  const session = useDraftSession(id);
  const vocabulary = $api.useQuery('get', '/api/v1/vocabulary');
  return (
    <Loaded query={session}>
      {(opened) => (
        <Loaded query={vocabulary}>
          {(words) => (
            <ReactFlowProvider key={id}>
              <Editor session={opened} vocabulary={words} />
            </ReactFlowProvider>
          )}
        </Loaded>
      )}
    </Loaded>
  );
}

function Editor({
  session,
  vocabulary,
}: {
  session: DraftSession;
  vocabulary: Schemas['Vocabulary'];
}): ReactNode {
  const editor = useEditorState(session, vocabulary);
  const flow = useReactFlow();
  const fit = (): void => void flow.fitView(FIT);
  const commands = useCommands(editor, fit);
  const walker = useWalk(editor);
  const [showsHelp, help] = useDisclosure();
  useCanvasShortcuts(editor, commands, { f: fit, '?': help.open });
  const { machine, file } = editor;

  return (
    <EditorContext value={editor}>
      <div className={classes.editor}>
        <Toolbar commands={commands} onHelp={help.open} />
        <SaveProblem />
        <div className={classes.body}>
          <div className={classes.stage}>
            {machine && (
              <Graph
                key={file}
                machine={machine}
                commands={commands}
                walk={editor.tab === 'try' ? walker.walk : undefined}
              />
            )}
            <NothingYet commands={commands} />
          </div>
          <SidePanel commands={commands} walker={walker} onRearranged={fit} />
        </div>
      </div>
      <Palette commands={commands} />
      <ConflictDialog />
      <ShortcutHelp shortcuts={SHORTCUTS} opened={showsHelp} onClose={help.close} />
    </EditorContext>
  );
}

function NothingYet({ commands }: { commands: Commands }): ReactNode {
  const { file, machine, showFile, showTab } = useEditor();
  if (!machine) {
    const open = (
      <Button onClick={() => showFile(file || undefined)}>
        {file ? 'Open its source' : 'Show the files'}
      </Button>
    );
    return (
      <Empty
        title={file ? 'This automation is not valid JSON' : 'This plugin has no automation'}
        action={open}
      />
    );
  }
  const actions = (
    <Group gap="xs" justify="center">
      <Button onClick={() => commands.beginAdding()}>Add the first state</Button>
      <Button variant="default" onClick={() => showTab('assistant')}>
        Describe it in words
      </Button>
    </Group>
  );
  return (
    machine.states.length === 0 && (
      <div className={classes.invitation}>
        <Empty title="What happens first?" action={actions}>
          Each state does one thing, such as asking a person. Transitions lead from one to the next.
        </Empty>
      </div>
    )
  );
}

interface SidePanelProps {
  commands: Commands;
  walker: Walker;
  onRearranged: () => void;
}

function SidePanel({ commands, walker, onRearranged }: SidePanelProps): ReactNode {
  const { tab, showTab, check, file } = useEditor();
  const faults =
    (check?.errors.length ?? 0) + (check?.tests.filter(({ passed }) => !passed).length ?? 0);
  const count = faults + (check?.warnings.length ?? 0);
  const tabs: [Tab, string, ReactNode][] = [
    ['edit', 'Edit', <EditPanel key={file} commands={commands} />],
    ['checks', 'Checks', <ChecksPanel walker={walker} />],
    ['try', 'Try', <WalkPanel key={file} walker={walker} />],
    ['assistant', 'Assistant', <AssistantPanel onStaged={onRearranged} />],
    ['files', 'Files', <FilesPanel />],
  ];
  return (
    <Tabs className={classes.side} value={tab} onChange={(value) => showTab(value as Tab)}>
      <Tabs.List grow>
        {tabs.map(([value, label]) => (
          <Tabs.Tab
            key={value}
            value={value}
            px={6}
            rightSection={
              value === 'checks' &&
              count > 0 && (
                <Text span size="xs" fw={600} c={faults > 0 ? 'red' : 'orange'}>
                  {count}
                </Text>
              )
            }
          >
            {label}
          </Tabs.Tab>
        ))}
      </Tabs.List>
      {tabs.map(([value, , content]) => (
        <Tabs.Panel key={value} value={value} className={classes.panel} tabIndex={0}>
          {/* What someone is typing to the assistant outlasts a look at another tab. */}
          {(value === tab || value === 'assistant') && content}
        </Tabs.Panel>
      ))}
    </Tabs>
  );
}

import { ActionIcon, Anchor, Button, Group, Menu, NativeSelect, Text, Title } from '@mantine/core';
import { useDocumentTitle } from '@mantine/hooks';
import {
  type Icon,
  IconArrowBackUp,
  IconArrowForwardUp,
  IconDots,
  IconHierarchy,
  IconPlus,
} from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { Link, useNavigate } from 'react-router';
import { apiUrl } from '../api/client.js';
import type { Commands } from './commands.js';
import { jsonFilesIn, titleOf } from './document/files.js';
import { useEditor } from './editor-context.js';
import classes from './editor.module.css';

export function Toolbar({
  commands,
  onHelp,
}: {
  commands: Commands;
  onHelp: () => void;
}): ReactNode {
  const { session, draft, file, machine, showAutomation, undo, redo } = useEditor();
  const navigate = useNavigate();
  const { id, name } = draft.summary;
  useDocumentTitle(`${name} · Countersign`);
  const automations = jsonFilesIn(draft.files, 'automations');
  const onceSaved = (go: () => unknown) => (): void =>
    void session.save().then((isSaved) => isSaved && go());

  return (
    <div className={classes.toolbar}>
      <Group gap="xs" wrap="nowrap" miw={0} flex="1 1 16rem">
        <Anchor component={Link} to="/drafts" c="dimmed" underline="hover" flex="none">
          Drafts
        </Anchor>
        <Title order={1} size="h2" lineClamp={1}>
          {name}
        </Title>
        {automations.length > 1 && (
          <NativeSelect
            size="xs"
            aria-label="Automation"
            maw={200}
            data={automations.map((path) => ({ value: path, label: titleOf(draft.files, path) }))}
            value={file}
            onChange={(event) => showAutomation(event.currentTarget.value)}
          />
        )}
        <SaveStatus />
      </Group>
      <Group gap={6}>
        <ToolButton label="Undo" icon={IconArrowBackUp} disabled={!draft.canUndo} onClick={undo} />
        <ToolButton
          label="Redo"
          icon={IconArrowForwardUp}
          disabled={!draft.canRedo}
          onClick={redo}
        />
        <ToolButton
          label="Tidy up"
          icon={IconHierarchy}
          disabled={!machine}
          onClick={commands.tidy}
        />
        <Button
          size="xs"
          variant="default"
          leftSection={<IconPlus size={14} aria-hidden />}
          disabled={!machine}
          onClick={() => commands.beginAdding()}
        >
          Add state
        </Button>
        <Button size="xs" onClick={onceSaved(() => navigate(`/drafts/${id}/publish`))}>
          Publish…
        </Button>
        <Menu position="bottom-end">
          <Menu.Target>
            <ActionIcon variant="default" size={30} aria-label="More">
              <IconDots size={16} aria-hidden />
            </ActionIcon>
          </Menu.Target>
          <Menu.Dropdown>
            <Menu.Item onClick={onceSaved(() => navigate(`/drafts/${id}/publish`))}>
              Copy to an environment…
            </Menu.Item>
            <Menu.Item onClick={onceSaved(() => download(apiUrl(`/drafts/${id}/export`)))}>
              Export as a bundle
            </Menu.Item>
            <Menu.Item onClick={onHelp}>Keyboard shortcuts</Menu.Item>
          </Menu.Dropdown>
        </Menu>
      </Group>
    </div>
  );
}

function download(href: string): void {
  Object.assign(document.createElement('a'), { href, download: '' }).click();
}

function ToolButton({
  label,
  icon: Glyph,
  ...button
}: {
  label: string;
  icon: Icon;
  disabled: boolean;
  onClick: () => void;
}): ReactNode {
  return (
    <ActionIcon variant="default" size={30} aria-label={label} title={label} {...button}>
      <Glyph size={16} aria-hidden />
    </ActionIcon>
  );
}

function SaveStatus(): ReactNode {
  const { isSaved, problem, conflict, summary } = useEditor().draft;
  const saved = summary.is_published ? `Saved, as revision ${summary.revision ?? ''}` : 'Saved';
  return (
    <Text role="status" size="xs" flex="none" c={problem && !isSaved ? 'red' : 'dimmed'}>
      {isSaved ? saved : (problem ?? conflict) ? 'Not saved' : 'Saving…'}
    </Text>
  );
}

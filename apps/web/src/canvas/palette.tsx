import { Modal, Text, TextInput, UnstyledButton } from '@mantine/core';
import { useInputState } from '@mantine/hooks';
import type { ReactNode } from 'react';
import { inWords } from '../ui/words.js';
import type { Commands } from './commands.js';
import { slugFrom } from './document/files.js';
import type { JsonObject } from './document/json.js';
import type { NewState } from './document/operations.js';
import { useEditor } from './editor-context.js';
import classes from './editor.module.css';
import { Shape, type ShapeName } from './graph/shape.js';

interface Entry {
  title: string;
  summary: string;
  shape: ShapeName;
  state: NewState;
}

const END: Entry = {
  title: 'End',
  summary: 'The run is complete.',
  shape: 'end',
  state: { name: 'done', isEnd: true },
};

const FORK: Entry = {
  title: 'Branch',
  summary: 'Does nothing. Its ways out choose by the data.',
  shape: 'fork',
  state: { name: 'branch' },
};

/** Asks what a new state is to do. */
export function Palette({ commands }: { commands: Commands }): ReactNode {
  const { adding, finishAdding } = commands;
  return (
    <Modal
      opened={adding !== undefined}
      onClose={() => finishAdding()}
      title="Add a state"
      size={720}
      // `finishAdding` gives it back, unless the new state's form takes it.
      returnFocus={false}
      transitionProps={{ duration: 0 }}
    >
      <Entries canEnd={adding?.on === undefined} onChoose={finishAdding} />
    </Modal>
  );
}

function Entries({
  canEnd,
  onChoose,
}: {
  canEnd: boolean;
  onChoose: (state: NewState) => void;
}): ReactNode {
  const { guides } = useEditor().vocabulary;
  const [search, setSearch] = useInputState('');
  const actions = Object.entries(guides.action).map(
    ([type, { title, summary = '', shape = 'box', starter }]): Entry => ({
      title: inWords(title),
      summary,
      shape,
      state: {
        name: slugFrom(title, '_'),
        action: { type, ...(starter as JsonObject | undefined) },
      },
    }),
  );
  const wanted = search.trim().toLowerCase();
  const all = [...(canEnd ? [END] : []), FORK, ...actions];
  const byTitle = all.filter(({ title }) => title.toLowerCase().includes(wanted));
  const found = [
    ...new Set([
      ...byTitle,
      ...all.filter((entry) => JSON.stringify(entry).toLowerCase().includes(wanted)),
    ]),
  ];

  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        if (found[0]) {
          onChoose(found[0].state);
        }
      }}
    >
      <TextInput
        aria-label="Search"
        placeholder="Search"
        data-autofocus
        value={search}
        onChange={setSearch}
      />
      <div className={classes.palette}>
        {found.map(({ title, summary, shape, state }) => (
          <UnstyledButton key={title} aria-label={title} onClick={() => onChoose(state)}>
            <span className={classes.swatch}>
              <Shape name={shape} />
            </span>
            <span>
              <Text component="span" display="block" fw={500}>
                {title}
              </Text>
              <Text component="span" display="block" size="xs" c="dimmed">
                {summary}
              </Text>
            </span>
          </UnstyledButton>
        ))}
        {found.length === 0 && <Text c="dimmed">Nothing matches.</Text>}
      </div>
    </form>
  );
}

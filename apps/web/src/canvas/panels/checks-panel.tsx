import { Badge, Stack, Text } from '@mantine/core';
import { IconPlayerPlay } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import type { Schemas } from '../../api/client.js';
import { Loading } from '../../ui/loaded.js';
import { ProblemAlert } from '../../ui/problem-alert.js';
import { counted, inWords } from '../../ui/words.js';
import { folderOf } from '../document/files.js';
import { parse } from '../document/json-tree.js';
import { testsOf } from '../document/tests.js';
import { type Editor, NOTHING, useEditor } from '../editor-context.js';
import { Tool } from '../forms/frame.js';
import { findingsOf } from '../findings.js';
import type { Walker } from '../walk/use-walk.js';
import { Hint, Line, PanelSection } from './parts.js';
import { partAt, placeOf } from './problem-place.js';

type Problem = Schemas['BundleProblem'];

export function ChecksPanel({ walker }: { walker: Walker }): ReactNode {
  const editor = useEditor();
  const { check, checkError } = editor;
  if (checkError || !check) {
    return checkError ? <ProblemAlert error={checkError} /> : <Loading />;
  }
  const findings = findingsOf(check);
  return (
    <Stack gap="lg">
      <PanelSection title="Problems">
        {findings.length === 0 && <Hint>None. The draft is valid.</Hint>}
        <div>
          {findings.map((finding, index) => (
            <Line key={index} onClick={() => goTo(editor, finding)}>
              <Text span inherit display="block" fw={600} c={finding.isError ? 'red' : 'orange'}>
                {finding.isError ? 'Error' : 'Warning'} in{' '}
                {placeOf(finding, editor.draft.files, editor.vocabulary.guides)}
              </Text>
              {finding.message}
            </Line>
          ))}
        </div>
      </PanelSection>
      <Tests check={check} walker={walker} />
    </Stack>
  );
}

function Tests({ check, walker }: { check: Schemas['DraftCheck']; walker: Walker }): ReactNode {
  const editor = useEditor();
  const { tests, valid } = check;
  const slug = editor.outline?.slug;
  const untaken = check.untaken.filter(({ automation }) => automation === slug);

  const replayOf = (file: string): (() => void) | undefined => {
    const [only, other] = testsOf(editor.draft.files, [slug ?? '']).filter(
      (one) => one.file === file,
    );
    return only && !other ? () => walker.replay(only) : undefined;
  };

  return (
    <PanelSection title="Tests">
      {!valid && <Hint>They run once the draft has no errors.</Hint>}
      {valid && tests.length === 0 && (
        <Hint>There are none. Step through the draft under Try, and save the walk.</Hint>
      )}
      <div>
        {tests.map(({ file, name, passed, failures }, index) => {
          const replay = replayOf(file);
          return (
            <Line
              key={index}
              onClick={() => editor.showFile(file)}
              tools={
                replay && (
                  <Tool label={`Step through ${name}`} icon={IconPlayerPlay} onClick={replay} />
                )
              }
            >
              <Badge component="span" size="sm" mr={6} color={passed ? 'green' : 'red'}>
                {passed ? 'Passes' : 'Fails'}
              </Badge>
              {inWords(name)}
              {failures.map(({ path, message }, at) => (
                <Text key={at} span inherit display="block" c="dimmed">
                  {path}: {message}
                </Text>
              ))}
            </Line>
          );
        })}
      </div>
      {tests.some(({ passed }) => !passed) && (
        <Hint>If the change is meant, step through the failing test with ▷, and update it.</Hint>
      )}
      {tests.length > 0 && untaken.length > 0 && (
        <Hint>
          No test takes {counted(untaken.length, 'transition')}:{' '}
          {untaken
            .map((one) => `${one.from_state} → ${one.to_state} (${one.condition})`)
            .join(', ')}
          .
        </Hint>
      )}
    </PanelSection>
  );
}

function goTo(editor: Editor, problem: Problem): void {
  const part = partAt(problem);
  if (
    folderOf(problem.file) !== 'automations' ||
    parse(editor.draft.files[problem.file]) === undefined
  ) {
    editor.showFile(problem.file);
    return;
  }
  editor.showAutomation(problem.file);
  editor.select(part ? { ...NOTHING, [part.list]: [part.index] } : NOTHING);
  editor.showTab('edit');
}

import { Badge, Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Schemas } from '../api/client.js';
import { DataView } from '../artifacts/data-view.js';
import { Fold } from '../artifacts/data/fold.js';
import { PlainText } from '../artifacts/data/plain-text.js';
import { isFields, isList, labelOf } from '../artifacts/data/values.js';
import classes from './chat.module.css';

type Call = Schemas['ChatToolCall'];

const BADGES: Record<Call['status'], ReactNode> = {
  running: <Badge color="blue">Running</Badge>,
  done: null,
  failed: <Badge color="red">Failed</Badge>,
  refused: <Badge color="yellow">Not called</Badge>,
};

/** One line that opens to what the tool was asked, and what it gave. */
export function ToolCall({ call }: { call: Call }): ReactNode {
  const { code, ...others } = isFields(call.arguments) ? call.arguments : { given: call.arguments };
  const hasOthers = Object.keys(others).length > 0;
  const summary = (
    <span className={classes.toolSummary}>
      Tool: <b>{labelOf(call.name)}</b>
      <Text span c="dimmed" inherit>
        {gistOf(call)}
      </Text>{' '}
      {BADGES[call.status]}
    </span>
  );
  return (
    <div className={classes.tool}>
      <Fold summary={summary}>
        <Stack gap="xs">
          {code !== undefined && (
            <Section title="Code">
              <PlainText text={typeof code === 'string' ? code : JSON.stringify(code)} mono />
            </Section>
          )}
          {hasOthers && (
            <Section title="Asked for">
              <DataView value={others} />
            </Section>
          )}
          {call.status === 'done' && (
            <Section title={call.cut ? 'The beginning of the result' : 'Result'}>
              <DataView value={call.result} />
            </Section>
          )}
          {call.error !== null && (
            <Section title="Problem">
              <PlainText text={call.error} />
            </Section>
          )}
        </Stack>
      </Fold>
    </div>
  );
}

function Section({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <div>
      <Text size="xs" c="dimmed" fw={600} mb={2}>
        {title}
      </Text>
      {children}
    </div>
  );
}

function gistOf({ result }: Call): string {
  return isList(result) ? ` · ${result.length} ${result.length === 1 ? 'result' : 'results'}` : '';
}

import { Badge, List, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Schemas } from '../api/client.js';
import { Fold } from '../artifacts/data/fold.js';
import { Differences } from '../artifacts/versions/differences.js';
import { Row, Rows } from '../ui/rows.js';

type FileChange = Schemas['FileChange'];

const CHANGES: Record<FileChange['change'], { label: string; color: string }> = {
  added: { label: 'New', color: 'green' },
  changed: { label: 'Changed', color: 'blue' },
  removed: { label: 'Removed', color: 'red' },
  rearranged: { label: 'Only rearranged', color: 'gray' },
};

export function FileChanges({ files }: { files: FileChange[] }): ReactNode {
  if (files.length === 0) {
    return <Text>Nothing changes.</Text>;
  }
  return (
    <Rows>
      {files.map(({ path, change, points, before, after }) => (
        <Row
          key={path}
          title={path}
          badges={<Badge color={CHANGES[change].color}>{CHANGES[change].label}</Badge>}
        >
          {points.length > 0 && (
            <List size="sm" mb={4}>
              {points.map(({ text, concerns_decision }, index) => (
                <List.Item key={index}>
                  {text}{' '}
                  {concerns_decision && (
                    <Badge component="span" color="orange">
                      Concerns a decision
                    </Badge>
                  )}
                </List.Item>
              ))}
            </List>
          )}
          {change !== 'rearranged' && before === null && (
            <Text c="dimmed">It is too long, or no text, and so is not shown line by line.</Text>
          )}
          {change !== 'rearranged' && before !== null && after !== null && (
            <Fold summary="Line by line">
              <Text component="div" ff="monospace" size="xs">
                <Differences before={before} after={after} />
              </Text>
            </Fold>
          )}
        </Row>
      ))}
    </Rows>
  );
}

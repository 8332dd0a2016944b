import { Button, Group, Text } from '@mantine/core';
import { IconPlus } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { api } from '../api/client.js';
import { Empty } from '../ui/empty.js';
import { Loaded } from '../ui/loaded.js';
import { LoadMore, usePagedList } from '../ui/paged.js';
import { RelativeTime } from '../ui/time.js';
import classes from './chat.module.css';
import { CHATS_KEY } from './use-answers.js';

export function ChatList({ openId }: { openId: string }): ReactNode {
  const list = usePagedList([CHATS_KEY], (cursor) =>
    api.GET('/api/v1/chats', { params: { query: { cursor } } }),
  );
  const empty = <Empty title="No chats yet">Colleagues and admins cannot read yours.</Empty>;
  return (
    <nav className={classes.list} aria-label="Your chats">
      <Group justify="space-between" className={classes.head}>
        <Text fw={600}>Your chats</Text>
        {openId !== '' && (
          <Button
            component={Link}
            to="/chat"
            variant="default"
            size="xs"
            leftSection={<IconPlus size={14} aria-hidden />}
          >
            New chat
          </Button>
        )}
      </Group>
      <div className={classes.rows}>
        <Loaded query={list} empty={empty}>
          {(chats) => (
            <ul>
              {chats.map(({ id, title, skill_name, updated_at }) => (
                <li key={id}>
                  <Link to={`/chat/${id}`} aria-current={id === openId ? 'page' : undefined}>
                    <Text fw={500} truncate>
                      {title}
                    </Text>
                    <Text size="xs" c="dimmed" truncate>
                      {skill_name} · <RelativeTime at={updated_at} />
                    </Text>
                  </Link>
                </li>
              ))}
            </ul>
          )}
        </Loaded>
        <LoadMore list={list} />
      </div>
    </nav>
  );
}

import { ActionIcon, Button, Group, Stack, Title } from '@mantine/core';
import { useDisclosure, useDocumentTitle } from '@mantine/hooks';
import { IconKeyboard } from '@tabler/icons-react';
import { lazy, type ReactNode, Suspense, useState } from 'react';
import { useLocation, useNavigate, useParams } from 'react-router';
import { api } from '../api/client.js';
import { Empty } from '../ui/empty.js';
import { Loaded, Loading } from '../ui/loaded.js';
import { LoadMore, usePagedList } from '../ui/paged.js';
import { ShortcutHelp } from '../ui/shortcut-help.js';
import { BulkBar, MAX_SELECTED } from './bulk-bar.js';
import { FilterBar, SEARCH_ID } from './filter-bar.js';
import { type QueueView, useQueueView } from './filters.js';
import { QueueRow } from './queue-row.js';
import classes from './queue.module.css';
import { SHORTCUTS, useShortcuts } from './shortcuts.js';

const DecisionPane = lazy(async () => ({
  default: (await import('../decision/decision-pane.js')).DecisionPane,
}));

const REFRESH_MS = 3000;

export function QueuePage(): ReactNode {
  const { id: openId } = useParams();
  const { search } = useLocation();
  const navigate = useNavigate();
  const queue = useQueueView();
  const [isHelpOpen, help] = useDisclosure();
  const [selectedIds, setSelectedIds] = useState<string[]>([]);

  const order = queue.filters.status === 'pending' ? 'urgency' : 'newest';
  const list = usePagedList(
    ['decisions', queue.filters],
    (cursor) =>
      api.GET('/api/v1/decisions', {
        params: { query: { ...queue.filters, order, context: 'none', cursor } },
      }),
    { refetchInterval: REFRESH_MS, enabled: queue.isReady },
  );
  const decisions = list.data ?? [];
  const selectable = decisions.filter(({ can_decide }) => can_decide);
  const place = decisions.findIndex(({ id }) => id === openId);
  const count = `${decisions.length}${list.hasMore ? '+' : ''}`;
  useDocumentTitle(`${decisions.length > 0 ? `(${count}) ` : ''}Queue · Countersign`);

  const open = (id: string | undefined): void =>
    void navigate({ pathname: id ? `/decisions/${id}` : '/', search });
  const move = (by: number): void =>
    open((decisions[place + by] ?? decisions[Math.max(place, 0)])?.id ?? openId);
  const toggle = (id: string): void =>
    setSelectedIds((ids) =>
      ids.includes(id) ? ids.filter((other) => other !== id) : [...ids, id].slice(0, MAX_SELECTED),
    );
  const goOn = (): void => {
    const others = [...decisions.slice(place + 1), ...decisions.slice(0, place + 1)];
    open(others.find(({ id, can_decide }) => can_decide && id !== openId)?.id);
  };
  useShortcuts({
    j: () => move(1),
    k: () => move(-1),
    x: () => openId && toggle(openId),
    '/': () => document.getElementById(SEARCH_ID)?.focus(),
    '?': help.open,
  });

  return (
    <div className={classes.split} data-reading={openId && true}>
      <section className={classes.list} aria-label="Queue">
        <Stack gap="xs" className={classes.top}>
          <Group gap="xs">
            <Title order={1}>Queue</Title>
            <span className={classes.count}>{decisions.length > 0 && count}</span>
            <ActionIcon
              variant="subtle"
              color="gray"
              visibleFrom="sm"
              aria-label="Keyboard shortcuts"
              onClick={help.open}
            >
              <IconKeyboard size={16} aria-hidden />
            </ActionIcon>
          </Group>
          <FilterBar
            queue={queue}
            roles={decisions.flatMap(
              (decision) => decision.assigned_roles ?? decision.assigned_role ?? [],
            )}
          />
        </Stack>
        <div className={classes.rows}>
          <Loaded query={list} empty={<NothingHere queue={queue} />}>
            {() => (
              <ul>
                {decisions.map((decision) => (
                  <QueueRow
                    key={decision.id}
                    decision={decision}
                    isOpen={decision.id === openId}
                    isSelected={selectedIds.includes(decision.id)}
                    onToggle={() => toggle(decision.id)}
                  />
                ))}
              </ul>
            )}
          </Loaded>
          <LoadMore list={list} />
        </div>
        <BulkBar
          selected={selectable.filter(({ id }) => selectedIds.includes(id))}
          onSelectAll={() => setSelectedIds(selectable.slice(0, MAX_SELECTED).map(({ id }) => id))}
          onClear={() => setSelectedIds([])}
        />
      </section>
      <div className={classes.pane}>
        {openId ? (
          <Suspense fallback={<Loading />}>
            <DecisionPane key={openId} id={openId} onDone={goOn} />
          </Suspense>
        ) : (
          decisions.length > 0 && (
            <div className={classes.resting}>
              <Empty
                title="No decision is open"
                action={<Button onClick={() => move(1)}>Open the first</Button>}
              >
                Press J and K to move through the queue.
              </Empty>
            </div>
          )
        )}
      </div>
      <ShortcutHelp shortcuts={SHORTCUTS} opened={isHelpOpen} onClose={help.close} />
    </div>
  );
}

function NothingHere({ queue }: { queue: QueueView }): ReactNode {
  return queue.view.id === 'mine' && !queue.isNarrowed ? (
    <Empty title="You are all done">New decisions appear here by themselves.</Empty>
  ) : (
    <Empty title="Nothing matches">Try another view, or fewer filters.</Empty>
  );
}

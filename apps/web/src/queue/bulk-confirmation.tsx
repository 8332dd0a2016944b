import { Alert, List, Text, Textarea } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { byId } from '../api/by-id.js';
import { $api, api, dataOf } from '../api/client.js';
import { cautionsOf, sendingOf } from '../decision/cautions.js';
import { hasKept } from '../session/kept.js';
import { useSession } from '../session/session.js';
import { Form } from '../ui/form.js';
import { Loaded } from '../ui/loaded.js';
import { toast } from '../ui/toast.js';
import type { Decision } from './marks.js';

interface Props {
  option: Decision['options'][number];
  decisions: Decision[];
  onSent: () => void;
  onClose: () => void;
}

/** A decision as the dialog shows it, and at which revision that was. */
interface Glance extends Pick<Decision, 'id' | 'title' | 'revision' | 'run_reference'> {
  cautions: string[];
}

export function BulkConfirmation({ decisions, ...props }: Props): ReactNode {
  const { user } = useSession();
  // A vote in bulk has no entries, so it would approve something else than their screen shows.
  const [begun] = useState(() =>
    decisions.filter(({ id, run_id }) => hasKept(user.id, id) || hasKept(user.id, run_id)),
  );
  const ids = decisions.filter((decision) => !begun.includes(decision)).map(({ id }) => id);
  const glances = useQuery({
    queryKey: ['bulk', ids, props.option.key],
    queryFn: () => Promise.all(ids.map((id) => glanceAt(id, props.option.key))),
    staleTime: 'static',
    gcTime: 0,
  });
  return (
    <>
      {begun.length > 0 && (
        <Alert color="yellow" p="sm" mb="sm">
          Left out, since you have entered something there:{' '}
          {begun.map(({ run_reference }) => run_reference).join(', ')}. Open each to decide it.
        </Alert>
      )}
      {ids.length > 0 && (
        <Loaded query={glances}>{(all) => <BulkForm {...props} glances={all} />}</Loaded>
      )}
    </>
  );
}

async function glanceAt(id: string, option: string): Promise<Glance> {
  const decision = await dataOf(api.GET('/api/v1/decisions/{id}', byId(id)));
  const { title, revision, run_reference, options } = decision;
  const send = options.find(({ key }) => key === option)?.send;
  const cautions = [...cautionsOf(decision), ...(send ? [`It ${sendingOf(decision, send)}`] : [])];
  return { id, title, revision, run_reference, cautions };
}

function BulkForm(props: Omit<Props, 'decisions'> & { glances: Glance[] }): ReactNode {
  const { option, glances, onSent, onClose } = props;
  const [note, setNote] = useState('');
  const resolve = $api.useMutation('post', '/api/v1/decisions/resolve', {
    onSuccess({ items }) {
      onSent();
      if (items.every(({ error }) => error === null)) {
        toast(`${option.label}: recorded for ${items.length}`);
        onClose();
      }
    },
  });
  const refused = resolve.data?.items.filter(({ error }) => error !== null) ?? [];
  if (refused.length > 0) {
    return (
      <Alert
        color="yellow"
        title={`${glances.length - refused.length} recorded, ${refused.length} not`}
      >
        {refused.map(({ id, error }) => (
          <Text key={id}>
            {glances.find((glance) => glance.id === id)?.run_reference}: {error}
          </Text>
        ))}
      </Alert>
    );
  }
  const items = glances.map(({ id, revision }) => ({ id, revision, option: option.key, note }));
  return (
    <Form
      change={resolve}
      submitLabel={`${option.label} all`}
      onSubmit={() => resolve.mutate({ body: { items } })}
    >
      <List size="sm">
        {glances.map(({ id, title, cautions }) => (
          <List.Item key={id}>
            {title}
            {cautions.map((caution, index) => (
              <Text key={index} fw={600}>
                {caution}
              </Text>
            ))}
          </List.Item>
        ))}
      </List>
      <Textarea
        label="Note"
        required={option.requires_input}
        value={note}
        onChange={(event) => setNote(event.currentTarget.value)}
      />
    </Form>
  );
}

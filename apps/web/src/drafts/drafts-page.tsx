import { Badge, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { byId } from '../api/by-id.js';
import { $api, api, type Schemas } from '../api/client.js';
import { ConfirmButton } from '../ui/confirm.js';
import { DialogButton } from '../ui/dialog-button.js';
import { Empty } from '../ui/empty.js';
import { useFields } from '../ui/fields.js';
import { Form } from '../ui/form.js';
import { Page } from '../ui/page.js';
import { usePagedList } from '../ui/paged.js';
import { Row, ROW_BUTTON, RowList } from '../ui/rows.js';
import { RelativeTime } from '../ui/time.js';

export function DraftsPage(): ReactNode {
  const drafts = usePagedList(['drafts'], (cursor) =>
    api.GET('/api/v1/drafts', { params: { query: { cursor } } }),
  );
  const add = (
    <DialogButton label="New automation" button={{ variant: 'filled' }}>
      {() => <NewDraftForm />}
    </DialogButton>
  );
  const empty = (
    <Empty title="No drafts yet">
      Begin a new automation, or choose “Edit on the canvas” on the page of a plugin.
    </Empty>
  );
  return (
    <Page
      title="Drafts"
      description="Build on the canvas, or describe what you want. Nothing runs until you publish and install it."
      actions={add}
    >
      <RowList list={drafts} empty={empty}>
        {(draft) => <DraftRow key={draft.id} draft={draft} />}
      </RowList>
    </Page>
  );
}

function NewDraftForm(): ReactNode {
  const navigate = useNavigate();
  const create = $api.useMutation('post', '/api/v1/drafts', {
    onSuccess: ({ id }) => void navigate(`/drafts/${id}`),
  });
  const fields = useFields({ name: '' }, create.error);
  // Busy until the canvas has loaded, since a second press would make a second draft.
  const change = { error: create.error, isPending: create.isPending || create.isSuccess };
  return (
    <Form
      change={change}
      fields={fields.names}
      onSubmit={() => create.mutate({ body: fields.values })}
      submitLabel="Open the canvas"
    >
      <TextInput
        label="Name"
        placeholder="Expense approval"
        required
        maxLength={200}
        data-autofocus
        {...fields.text('name')}
      />
    </Form>
  );
}

function DraftRow({ draft }: { draft: Schemas['DraftSummary'] }): ReactNode {
  const { id, name, revision, is_published, updated_by, updated_at } = draft;
  const changed = (
    <>
      saved <RelativeTime at={updated_at} /> by {updated_by}
    </>
  );
  return (
    <Row
      title={name}
      to={`/drafts/${id}`}
      badges={!is_published && <Badge color="yellow">Not published</Badge>}
      facts={[
        revision === null ? 'New' : `${is_published ? 'Revision' : 'From revision'} ${revision}`,
        changed,
      ]}
      actions={
        <ConfirmButton
          label="Delete"
          button={{ ...ROW_BUTTON, 'aria-label': `Delete ${name}` }}
          title={`Delete the draft “${name}”?`}
          confirmLabel="Delete"
          danger
          onConfirm={() => api.DELETE('/api/v1/drafts/{id}', byId(id))}
        >
          What has been published from it stays. The rest is gone for good.
        </ConfirmButton>
      }
    />
  );
}

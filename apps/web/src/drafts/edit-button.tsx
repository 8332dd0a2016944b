import { Button } from '@mantine/core';
import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { api, dataOf } from '../api/client.js';
import { toastProblem } from '../ui/toast.js';

/** Opens the draft that there is of that revision, or else a new one. */
export function EditButton({
  pluginId,
  revision,
}: {
  pluginId: string;
  revision: number;
}): ReactNode {
  const navigate = useNavigate();
  const open = useMutation({
    async mutationFn() {
      const query = { plugin_id: pluginId, limit: 200 };
      const { items } = await dataOf(api.GET('/api/v1/drafts', { params: { query } }));
      const body = { plugin_id: pluginId, revision };
      return (
        items.find((draft) => draft.revision === revision) ??
        dataOf(api.POST('/api/v1/drafts', { body }))
      );
    },
    onSuccess: ({ id }) => void navigate(`/drafts/${id}`),
    onError: toastProblem,
  });
  return (
    <Button
      variant="default"
      loading={open.isPending || open.isSuccess}
      onClick={() => open.mutate()}
    >
      Edit on the canvas
    </Button>
  );
}

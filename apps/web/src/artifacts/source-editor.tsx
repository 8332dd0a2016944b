import { Button, Textarea } from '@mantine/core';
import { useMutation } from '@tanstack/react-query';
import { type ReactElement, useState } from 'react';
import { Form } from '../ui/form.js';
import { type Artifact, saveVersion, sourceOf } from './artifact.js';
import { useUnsaved } from './unsaved.js';

interface Props {
  artifact: Artifact;
  onClose: (saved?: Artifact) => void;
}

export function SourceEditor({ artifact, onClose }: Props): ReactElement {
  // The version that the edit began from, so that the server notices someone else's since then.
  const [base] = useState(artifact);
  const [text, setText] = useState(sourceOf(base));
  useUnsaved(base.name, text !== sourceOf(base) || base.id !== artifact.id);
  const save = useMutation({ mutationFn: () => saveVersion(base.id, text), onSuccess: onClose });
  return (
    <Form
      change={save}
      onSubmit={() => (text === sourceOf(base) ? onClose() : save.mutate())}
      submitLabel="Save"
      secondary={
        <Button variant="default" onClick={() => onClose()}>
          Cancel
        </Button>
      }
    >
      <Textarea
        aria-label="Content"
        autoFocus
        rows={14}
        resize="vertical"
        styles={{ input: { fontFamily: 'var(--mantine-font-family-monospace)' } }}
        value={text}
        onChange={(event) => setText(event.currentTarget.value)}
      />
    </Form>
  );
}

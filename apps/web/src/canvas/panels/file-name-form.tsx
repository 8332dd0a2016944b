import { TextInput } from '@mantine/core';
import { useInputState } from '@mantine/hooks';
import type { ReactNode } from 'react';
import { Form } from '../../ui/form.js';

interface Props {
  label: string;
  description?: string;
  suggestedName?: string;
  submitLabel: string;
  onSubmit: (name: string) => void;
}

const AT_ONCE = { isPending: false, error: undefined };

/** Asks what a new file of the draft is called. */
export function FileNameForm(props: Props): ReactNode {
  const { label, description, suggestedName = '', submitLabel, onSubmit } = props;
  const [name, setName] = useInputState(suggestedName);
  return (
    <Form change={AT_ONCE} onSubmit={() => onSubmit(name)} submitLabel={submitLabel}>
      <TextInput
        label={label}
        description={description}
        required
        maxLength={200}
        data-autofocus
        value={name}
        onChange={setName}
      />
    </Form>
  );
}

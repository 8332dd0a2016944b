import { TextInput, type TextInputProps } from '@mantine/core';
import { type ReactNode, useState } from 'react';

interface NameInputProps extends Omit<TextInputProps, 'value' | 'onChange'> {
  name: string;
  /** The names of the others. */
  taken: string[];
  onRename: (name: string) => void;
}

/** For a name that other things hang on. It changes when the field is left, and never to a bad one. */
export function NameInput({ name, taken, onRename, error, ...input }: NameInputProps): ReactNode {
  const [typed, setTyped] = useState<string>();
  const wanted = typed?.trim() ?? name;
  const fault =
    wanted === ''
      ? 'It needs a name.'
      : wanted !== name && taken.includes(wanted) && 'That name is taken.';

  function finish(): void {
    if (!fault && wanted !== name) {
      onRename(wanted);
    }
    setTyped(undefined);
  }

  return (
    <TextInput
      size="xs"
      spellCheck={false}
      {...input}
      value={typed ?? name}
      error={fault || error}
      onChange={(event) => setTyped(event.currentTarget.value)}
      onBlur={finish}
      onKeyDown={(event) => event.key === 'Enter' && !fault && finish()}
    />
  );
}

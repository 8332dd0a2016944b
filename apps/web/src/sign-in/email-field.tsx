import { TextInput, type TextInputProps } from '@mantine/core';
import type { ReactNode } from 'react';

export function EmailField(props: TextInputProps): ReactNode {
  return (
    <TextInput
      label="Email"
      type="email"
      autoComplete="username"
      required
      withAsterisk={false}
      autoFocus
      {...props}
    />
  );
}

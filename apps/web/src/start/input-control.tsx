import { NativeSelect, Textarea, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { NUMBER } from '../ui/fields.js';
import type { InputField } from './input-schema.js';

interface InputControlProps {
  field: InputField;
  value: string;
  error: string | undefined;
  onChange: (value: string) => void;
}

export function InputControl({ field, value, error, onChange }: InputControlProps): ReactNode {
  const { kind, label, description, required, choices } = field;
  const props = {
    label,
    description,
    required,
    value,
    error,
    onChange: (event: { currentTarget: { value: string } }) => onChange(event.currentTarget.value),
  };
  switch (kind) {
    case 'choice':
      return (
        <NativeSelect
          {...props}
          data={[{ value: '', label: 'Choose…' }, ...choices.map(optionOf)]}
        />
      );
    case 'number':
      return <TextInput {...props} {...NUMBER} />;
    case 'email':
    case 'date':
      return <TextInput {...props} type={kind} />;
    case 'text':
    case 'any':
      return <Textarea {...props} autosize />;
    case 'lines':
      return (
        <Textarea {...props} required={false} autosize minRows={3} placeholder="One on each line" />
      );
    case 'json':
      return <Textarea {...props} autosize minRows={3} placeholder="As JSON" spellCheck={false} />;
  }
}

function optionOf(choice: unknown): { value: string; label: string } {
  const value = JSON.stringify(choice);
  if (typeof choice === 'boolean') {
    return { value, label: choice ? 'Yes' : 'No' };
  }
  return { value, label: typeof choice === 'string' ? choice : value };
}

import { useDebouncedValue } from '@mantine/hooks';
import { keepPreviousData } from '@tanstack/react-query';
import { useMemo } from 'react';
import { $api } from '../api/client.js';
import { useKept } from '../session/kept.js';
import { type Detail, type Field, textOf } from './context.js';

export interface Entries {
  /** The fields that the form has with these entries. */
  fields: Field[];
  /** Only what the reviewer has changed: the server keeps the default of the rest. */
  changed: Record<string, string>;
  valueOf: (field: Field) => string;
  set: (key: string, value: string) => void;
}

/** By field: what was typed, and over what. */
type Typed = Record<string, { value: string; over: string } | undefined>;

export function useEntries(decision: Detail): Entries {
  const { id, fields, status, answers } = decision;
  const [typed, setTyped] = useKept<Typed>(`${id} fields`);
  // An entry gives way to a colleague's change of the same field, and to no other.
  const changed = useMemo(() => {
    const entries = fields.flatMap(({ key, default: shown }): [string, string][] => {
      const entry = typed?.[key];
      return status === 'pending' && entry?.over === textOf(shown) ? [[key, entry.value]] : [];
    });
    return Object.fromEntries(entries);
  }, [typed, fields, status]);
  const [settled] = useDebouncedValue(changed, 200);
  const form = $api.useQuery(
    'post',
    '/api/v1/decisions/{id}/form',
    { params: { path: { id } }, body: { fields: settled } },
    {
      enabled: status === 'pending' && fields.some((field) => field.show_if),
      placeholderData: keepPreviousData,
    },
  );
  return {
    fields: fields.filter(({ key }) => form.data?.shown.includes(key) ?? true),
    changed,
    valueOf: ({ key, default: given }) =>
      status === 'resolved' ? textOf(answers?.[key]) : (changed[key] ?? textOf(given)),
    set(key, value) {
      const over = textOf(fields.find((field) => field.key === key)?.default);
      setTyped({ ...typed, [key]: { value, over } });
    },
  };
}

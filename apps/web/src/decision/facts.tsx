import { Text, Title } from '@mantine/core';
import { type ReactNode, useId } from 'react';
import { DataView } from '../artifacts/data-view.js';
import {
  type Detail,
  type Field,
  type Finding,
  isRecord,
  labelOf,
  plainPath,
  textOf,
  workedOut,
} from './context.js';
import classes from './decision.module.css';
import { EvidenceMark } from './evidence-mark.js';
import { FieldInput } from './field-input.js';
import type { Entries } from './use-entries.js';

interface Props {
  decision: Detail;
  entries: Entries;
  errors: Partial<Record<string, string>>;
  findings: Map<string, Finding>;
  onShow: (finding: Finding) => void;
}

/** The form, and then whatever else the run has worked out, each value with its evidence. */
export function Facts(props: Props): ReactNode {
  const { decision, entries } = props;
  const inForm = new Set(
    decision.fields.flatMap(({ writes_to }) => (writes_to ? plainPath(writes_to) : [])),
  );
  const groups = workedOut(decision.context).map(([key, value]) => {
    const members: [string, string, unknown][] = isRecord(value)
      ? Object.entries(value).map(([name, item]) => [`${key}.${name}`, name, item])
      : [[key, key, value]];
    return { key, rows: members.filter(([path]) => !inForm.has(path)) };
  });
  return (
    <>
      {entries.fields.length > 0 && (
        <section>
          <Title order={3}>{decision.can_decide ? 'Check and complete' : 'Form'}</Title>
          {entries.fields.map((field) => (
            <FormRow key={field.key} field={field} {...props} />
          ))}
        </section>
      )}
      {groups
        .filter(({ rows }) => rows.length > 0)
        .map(({ key, rows }) => (
          <section key={key}>
            <Title order={3}>{labelOf(key)}</Title>
            {rows.map(([path, name, value]) => (
              <div key={path} className={classes.fact} data-wide={isWide(value) || undefined}>
                {!(path === key && isWide(value)) && <Text c="dimmed">{labelOf(name)}</Text>}
                <div className={classes.value}>
                  <div>
                    <DataView value={value} />
                  </div>
                  <MarksAt
                    path={path}
                    label={labelOf(name)}
                    hasValue={textOf(value) !== ''}
                    {...props}
                  />
                </div>
              </div>
            ))}
          </section>
        ))}
    </>
  );
}

function isWide(value: unknown): boolean {
  return typeof value === 'object' && value !== null && Object.keys(value).length > 0;
}

function FormRow({ field, ...props }: Props & { field: Field }): ReactNode {
  const { decision, entries, errors } = props;
  const id = useId();
  const value = entries.valueOf(field);
  const before = textOf(field.current);
  const isCorrected = field.writes_to !== undefined && value !== before;
  return (
    <div className={classes.fact}>
      <Text component="label" c="dimmed" htmlFor={id}>
        {field.label}
        {field.required && <span aria-hidden> *</span>}
      </Text>
      <div>
        <div className={classes.value}>
          {decision.can_decide ? (
            <FieldInput
              id={id}
              field={field}
              value={value}
              error={errors[`fields.${field.key}`]}
              onChange={(text) => entries.set(field.key, text)}
            />
          ) : (
            <output id={id}>{value || '—'}</output>
          )}
          {field.writes_to && !isCorrected && (
            <MarksAt
              path={plainPath(field.writes_to)}
              label={field.label}
              hasValue={before !== ''}
              {...props}
            />
          )}
        </div>
        {isCorrected && before !== '' && (
          <Text size="xs" c="dimmed" mt={2}>
            Was {before}
          </Text>
        )}
      </div>
    </div>
  );
}

/** For a list or an object, one mark stands for all that is in it, and leads to the first doubt. */
function MarksAt({
  path,
  label,
  hasValue,
  findings,
  onShow,
}: Props & { path: string; label: string; hasValue: boolean }): ReactNode {
  const own = [...findings]
    .filter(([other]) => other === path || other.startsWith(`${path}.`))
    .map(([, finding]) => finding);
  const finding = own.find(({ verified }) => !verified) ?? own[0];
  return hasValue && finding && <EvidenceMark label={label} finding={finding} onShow={onShow} />;
}

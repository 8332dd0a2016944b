import { type ReactNode, useState } from 'react';
import { inWords } from '../../ui/words.js';
import { isWithin, type Json, listOf, objectOf, own, type Path, textOf } from '../document/json.js';
import { propertiesOf, type Schema } from './controls.js';
import { Field, SpeltOut } from './field-slot.js';
import { type FieldProps, type Guide, useForm, useSetter } from './form-context.js';
import classes from './forms.module.css';
import { AddButton, Frame, Tool } from './frame.js';

/** An object with known keys, under a label of its own. */
export function GroupField(props: FieldProps): ReactNode {
  const { schema, value, path, label, role } = props;
  const set = useSetter(path);
  // A lone text stands for the first key, as "approve" does for {key: "approve"}.
  const spelt =
    typeof value === 'string' ? { [textOf(listOf(schema.required)[0])]: value } : undefined;
  const fields = (
    <SpeltOut path={path} value={spelt}>
      <Fields {...props} value={spelt ?? value} />
    </SpeltOut>
  );
  if (role === 'item') {
    return fields;
  }
  if (role === 'optional' && (value ?? null) === null) {
    return <Frame field={props} tools={<AddButton label="Add" onClick={() => set({})} />} />;
  }
  const remove = role === 'optional' && (
    <Tool label={`Remove ${label}`} onClick={() => set(undefined)} />
  );
  return (
    <Frame field={props} tools={remove}>
      <div className={classes.nested}>{fields}</div>
    </Frame>
  );
}

interface FieldsProps {
  schema: Schema;
  value: Json | undefined;
  path: Path;
  guide: Guide | undefined;
  guideKey?: string;
  /** Keys that are edited elsewhere. */
  omit?: string[];
  moreLabel?: string;
}

/** One field for each key of an object: first the main ones and those that are set, then the rest. */
export function Fields(props: FieldsProps): ReactNode {
  const { schema, path, guide, guideKey = '', omit = [], moreLabel = 'More settings' } = props;
  const value = objectOf(props.value);
  const { findings } = useForm();
  // As it was at first, so that no field moves while someone types in it.
  const [setAtFirst] = useState(Object.keys(value));
  const [isUnfolded, setUnfolded] = useState(false);

  const prefix = guideKey === '' ? '' : `${guideKey}.`;
  const keysIn = (guided: object = {}): string[] =>
    Object.keys(guided).flatMap((key) =>
      key.startsWith(prefix) && !key.includes('.', prefix.length) ? [key.slice(prefix.length)] : [],
    );
  const aliases = prefix === '' ? (guide?.aliases ?? {}) : {};
  const properties = propertiesOf(schema);
  const required = listOf(schema.required);
  const main = keysIn(guide?.fields);
  const has = (key: string): boolean => Object.hasOwn(value, key);

  /** The spelling that the file uses. */
  const writtenAs = (key: string): string =>
    (!has(key) && Object.keys(aliases).find((alias) => aliases[alias] === key && has(alias))) ||
    key;
  const isCovered = (key: string): boolean => {
    const usual = own(aliases, key);
    return usual !== undefined && (!has(key) || writtenAs(usual) === key);
  };
  const keys = [
    ...new Set([...main, ...keysIn(guide?.more), ...properties.keys(), ...Object.keys(value)]),
  ].filter((key) => (properties.has(key) || has(key)) && !omit.includes(key) && !isCovered(key));
  const isMain = (key: string): boolean =>
    guide === undefined ||
    (prefix !== '' && main.length === 0) ||
    main.includes(key) ||
    required.includes(key) ||
    setAtFirst.includes(writtenAs(key));

  const fieldFor = (key: string): ReactNode => {
    const written = writtenAs(key);
    const words = own(guide?.fields, prefix + key) ?? own(guide?.more, prefix + key);
    const inner = properties.get(written) ?? {};
    return (
      <Field
        key={key}
        schema={inner}
        value={own(value, written)}
        path={[...path, written]}
        label={words?.label ?? (textOf(inner.title) || inWords(key))}
        guide={guide}
        guideKey={prefix + key}
        role={required.includes(key) ? 'required' : 'optional'}
      />
    );
  };
  const folded = keys.filter((key) => !isMain(key));
  const needsLook = (key: string): boolean =>
    has(writtenAs(key)) || findings.some((finding) => isWithin(finding.path, [...path, key]));
  const isOpen = isUnfolded || folded.some(needsLook);

  return (
    <div className={classes.fields}>
      {keys.filter(isMain).map(fieldFor)}
      {folded.length > 0 && (
        <details
          className={classes.more}
          open={isOpen}
          onToggle={(event) => setUnfolded(event.currentTarget.open)}
        >
          <summary>{moreLabel}</summary>
          {isOpen && <div className={classes.fields}>{folded.map(fieldFor)}</div>}
        </details>
      )}
    </div>
  );
}

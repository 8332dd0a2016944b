import { Input, NativeSelect } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { inWords } from '../../ui/words.js';
import { withValue } from '../document/json-edit.js';
import { isObject, type JsonObject, objectOf, own, type Path, textOf } from '../document/json.js';
import { propertiesOf, type Schema, type TypedControl, variantsNamed } from './controls.js';
import { fieldGuideOf, type FieldProps, type Guide, useForm, useMessages } from './form-context.js';
import classes from './forms.module.css';
import { Fields } from './group-field.js';

/** A choice of type, such as of an action or a condition, with the fields of that type below it. */
export function TypedField(props: FieldProps & { control: TypedControl }): ReactNode {
  const { value = null, path, control } = props;
  const { guides, edit } = useForm();
  const byType = control.group && guides[control.group];
  const written = objectOf(value);
  const type = textOf(written.type) || (value === null ? '' : (control.implied ?? ''));
  const schema = control.variants.get(type);

  const recall = useRecall();

  function choose(next: string): void {
    const converted = convert(written, next, control.variants, own(byType, next));
    const changed = next === '' ? undefined : recall(type, written, next, converted);
    edit((text) => withValue(text, path, changed));
  }

  return (
    <div className={classes.fields}>
      <TypeSelect
        field={props}
        typePath={[...path, 'type']}
        type={type}
        types={[...control.variants.keys()]}
        guides={byType}
        onChoose={choose}
      />
      {schema && (
        <Fields
          key={type}
          schema={schema}
          value={value}
          path={path}
          guide={own(byType, type)}
          omit={['type']}
        />
      )}
    </div>
  );
}

type Switch = (type: string, value: JsonObject, next: string, fresh: JsonObject) => JsonObject;

/** Gives the next type what it had before, or else `fresh`, so that a look at another costs nothing. */
function useRecall(): Switch {
  const [memory] = useState({ left: new Map<string, JsonObject>(), given: '' });
  return (type, value, next, fresh) => {
    // After any other change, this field may show another item of its list.
    if (JSON.stringify(value) !== memory.given) {
      memory.left.clear();
    }
    const given = memory.left.set(type, value).get(next) ?? fresh;
    memory.given = JSON.stringify(given);
    return given;
  };
}

/** A type that holds others takes the old one in. Any other keeps the fields that it has too. */
function convert(
  old: JsonObject,
  type: string,
  variants: Map<string, Schema>,
  guide: Guide | undefined,
): JsonObject {
  const properties = propertiesOf(variants.get(type) ?? {});
  const starter = objectOf(guide?.starter as JsonObject | undefined);
  const list = ['actions', 'conditions'].find((key) => properties.has(key));
  if (old.type !== undefined && list !== undefined && !Object.hasOwn(old, list)) {
    return { type, [list]: [old] };
  }
  if (old.type !== undefined && properties.has('condition')) {
    return { type, condition: old };
  }
  const before = propertiesOf(variants.get(textOf(old.type)) ?? {});
  const isAlike = (key: string): boolean =>
    JSON.stringify(properties.get(key)) === JSON.stringify(before.get(key));
  const kept = Object.entries(old).filter(
    ([key]) => key !== 'type' && properties.has(key) && isAlike(key),
  );
  return { type, ...starter, ...Object.fromEntries(kept) };
}

/** For an object with a `trigger_type` and a `trigger_config`. */
export function TriggerField(props: FieldProps): ReactNode {
  const { value, path } = props;
  const { guides, definitions, edit } = useForm();
  const variants = variantsNamed('trigger', definitions);
  const { trigger_type, trigger_config } = objectOf(value);
  const type = textOf(trigger_type);
  const schema = variants.get(type);
  const [typePath, configPath] = [
    [...path, 'trigger_type'],
    [...path, 'trigger_config'],
  ];

  const recall = useRecall();

  function choose(next: string): void {
    const properties = propertiesOf(variants.get(next) ?? {});
    const kept = Object.entries(objectOf(trigger_config)).filter(([key]) => properties.has(key));
    const config = recall(type, objectOf(trigger_config), next, {
      ...(own(guides.trigger, next)?.starter as JsonObject | undefined),
      ...Object.fromEntries(kept),
    });
    edit((text) =>
      withValue(
        withValue(text, typePath, next || undefined),
        configPath,
        next ? config : undefined,
      ),
    );
  }

  return (
    <div className={classes.fields}>
      <TypeSelect
        field={props}
        typePath={typePath}
        type={type}
        types={[...variants.keys()]}
        guides={guides.trigger}
        onChoose={choose}
      />
      <Note path={configPath} />
      {schema && (
        <Fields
          key={type}
          schema={schema}
          value={trigger_config}
          path={configPath}
          guide={own(guides.trigger, type)}
        />
      )}
    </div>
  );
}

function Note({ path }: { path: Path }): ReactNode {
  const messages = useMessages(path);
  return messages && <Input.Error size="sm">{messages}</Input.Error>;
}

interface TypeSelectProps {
  field: FieldProps;
  typePath: Path;
  type: string;
  types: string[];
  guides: Record<string, Guide> | undefined;
  onChoose: (type: string) => void;
}

function TypeSelect({
  field,
  typePath,
  type,
  types,
  guides,
  onChoose,
}: TypeSelectProps): ReactNode {
  const { label, role, path } = field;
  // The guides' order is the one for people.
  const ordered = new Set([
    ...Object.keys(guides ?? {}).filter((one) => types.includes(one)),
    ...types,
    type,
  ]);
  const isUnfinished = type === '' && isObject(field.value) && path.length > 0;
  const none = {
    value: '',
    label:
      role === 'optional' && !isUnfinished
        ? (own(fieldGuideOf(field).choices, '') ?? 'None')
        : 'Choose…',
  };
  const messages = [
    useMessages(typePath),
    useMessages(role === 'item' || path.length === 0 ? typePath : path),
  ];
  return (
    <NativeSelect
      size="xs"
      className={classes.input}
      {...(role === 'item' ? { 'aria-label': label } : { label })}
      description={own(guides, type)?.summary}
      inputWrapperOrder={['label', 'input', 'description', 'error']}
      error={[...new Set(messages)].filter(Boolean).join(' ') || undefined}
      data={[
        ...(role === 'optional' || type === '' ? [none] : []),
        ...[...ordered]
          .filter(Boolean)
          .map((one) => ({ value: one, label: own(guides, one)?.title ?? inWords(one) })),
      ]}
      value={type}
      onChange={(event) => onChoose(event.currentTarget.value)}
    />
  );
}

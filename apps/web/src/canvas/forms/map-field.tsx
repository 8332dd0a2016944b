import { type ReactNode, useState } from 'react';
import { withKeyRenamed, withValue } from '../document/json-edit.js';
import { freeName, objectOf } from '../document/json.js';
import { blankFor, controlOf, type Schema } from './controls.js';
import { Field } from './field-slot.js';
import { type FieldProps, useForm } from './form-context.js';
import classes from './forms.module.css';
import { AddButton, Frame, Tool } from './frame.js';
import { NameInput } from './name-input.js';

/** An object whose keys the author chooses. */
export function MapField(props: FieldProps & { item: Schema; tools?: ReactNode }): ReactNode {
  const { item, path, role, tools } = props;
  const { edit, definitions } = useForm();
  const [added, setAdded] = useState<string>();
  const entries = Object.entries(objectOf(props.value));
  const keys = entries.map(([key]) => key);

  function add(): void {
    const key = freeName('name', keys);
    setAdded(key);
    edit((text) => withValue(text, [...path, key], blankFor(controlOf(item, definitions))));
  }
  const remove = (key: string): void =>
    edit((text) =>
      withValue(text, keys.length === 1 && role === 'optional' ? path : [...path, key], undefined),
    );

  return (
    <Frame
      field={props}
      tools={
        <>
          <AddButton label="Add value" onClick={add} />
          {tools}
        </>
      }
    >
      {entries.map(([key, value], index) => (
        // By place, so that the next field keeps the focus when a name is changed.
        <div
          key={index}
          className={classes.entry}
          data-deep={(typeof value === 'object' && value !== null) || undefined}
        >
          <NameInput
            aria-label={`Name ${index + 1}`}
            name={key}
            taken={keys}
            autoFocus={key === added}
            onFocus={(event) => key === added && event.currentTarget.select()}
            onRename={(name) => edit((text) => withKeyRenamed(text, path, key, name))}
          />
          <Field
            {...props}
            schema={item}
            value={value}
            path={[...path, key]}
            label={key}
            role="item"
          />
          <Tool label={`Remove ${key}`} onClick={() => remove(key)} />
        </div>
      ))}
    </Frame>
  );
}

import type { ReactNode } from 'react';
import { AnyField } from './any-field.js';
import { ChoiceField, SwitchField, SwitchOrMoreField } from './choice-fields.js';
import { controlOf } from './controls.js';
import { FieldSlot } from './field-slot.js';
import { type FieldProps, FormContext, type FormScope, useForm } from './form-context.js';
import { GroupField } from './group-field.js';
import { ListField } from './list-field.js';
import { MapField } from './map-field.js';
import { TextField } from './text-field.js';
import { TriggerField, TypedField } from './typed-field.js';

/** Around the fields of one file. */
export function SchemaForm({
  scope,
  children,
}: {
  scope: FormScope;
  children: ReactNode;
}): ReactNode {
  return (
    <FormContext value={scope}>
      <FieldSlot value={FieldForSchema}>{children}</FieldSlot>
    </FormContext>
  );
}

function FieldForSchema(props: FieldProps): ReactNode {
  const control = controlOf(props.schema, useForm().definitions);
  switch (control.kind) {
    case 'text':
      // What is there must be seen, even if it is not what belongs there.
      return typeof props.value === 'object' && props.value !== null ? (
        <AnyField {...props} />
      ) : (
        <TextField {...props} control={control} />
      );
    case 'choice':
      return <ChoiceField {...props} options={control.options} />;
    case 'switch':
      return <SwitchField {...props} />;
    case 'switchOrMore':
      return <SwitchOrMoreField {...props} more={control.more} />;
    case 'list':
      return <ListField {...props} item={control.item} />;
    case 'map':
      return <MapField {...props} item={control.item} />;
    case 'group':
      return <GroupField {...props} schema={control.schema} />;
    case 'typed':
      return <TypedField {...props} control={control} />;
    case 'trigger':
      return <TriggerField {...props} />;
    case 'never':
      return props.value !== undefined && <AnyField {...props} />;
    case 'any':
      return <AnyField {...props} />;
  }
}

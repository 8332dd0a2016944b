import type { ReactNode } from 'react';
import { AnyField } from './any-field.js';
import { ChoiceField, SwitchField, SwitchOrMoreField } from './choice-fields.js';
import { controlOf } from './controls.js';
import { CronField } from './cron-field.js';
import { DurationField } from './duration-field.js';
import { FieldSlot } from './field-slot.js';
import {
  fieldGuideOf,
  type FieldProps,
  FormContext,
  type FormScope,
  useForm,
} from './form-context.js';
import { GroupField } from './group-field.js';
import { ListField } from './list-field.js';
import { MapField } from './map-field.js';
import { OptionKeyField } from './option-key-field.js';
import { TextField, type TextFieldProps } from './text-field.js';
import { TriggerField, TypedField } from './typed-field.js';

const PICKERS = {
  duration: DurationField,
  cron: CronField,
  timezone: TextField,
  option_key: OptionKeyField,
};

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
      return <FieldForText {...props} control={control} />;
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

function FieldForText(props: TextFieldProps): ReactNode {
  // What is there must be seen, even if it is not what belongs there.
  if (typeof props.value === 'object' && props.value !== null) {
    return <AnyField {...props} />;
  }
  const { picker } = fieldGuideOf(props);
  const Picker = picker ? PICKERS[picker] : TextField;
  return <Picker {...props} />;
}

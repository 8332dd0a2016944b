import { Textarea, TextInput } from '@mantine/core';
import { useInputState } from '@mantine/hooks';
import type { ReactNode } from 'react';
import type { Schemas } from '../api/client.js';
import { parseJson } from '../start/input-schema.js';
import { useStart } from '../start/use-start.js';
import { useFields } from '../ui/fields.js';
import { Form } from '../ui/form.js';
import { JsonField } from '../ui/json-field.js';
import { Warnings } from '../ui/warnings.js';
import { SAMPLE_MAIL, sampleInput } from './sample-input.js';

interface Props {
  automation: Schemas['Automation'];
}

export function TestInputForm({ automation }: Props): ReactNode {
  const { input_schema, trigger_types } = automation;
  const takesOnlyMail = !input_schema && trigger_types.every((type) => type === 'inbound_email');
  return takesOnlyMail ? (
    <MailForm automation={automation} />
  ) : (
    <JsonForm automation={automation} />
  );
}

function MailForm({ automation }: Props): ReactNode {
  const { values, text } = useFields(SAMPLE_MAIL);
  const start = useStart(automation.id, () => values);
  return (
    <Form change={start} onSubmit={start.mutate} submitLabel="Start a run">
      <TextInput label="From" type="email" required data-autofocus {...text('from')} />
      <TextInput label="Subject" {...text('subject')} />
      <Textarea label="Text" rows={6} {...text('body')} />
      <RealRunWarning automation={automation} />
    </Form>
  );
}

function JsonForm({ automation }: Props): ReactNode {
  const [text, setText] = useInputState(JSON.stringify(sampleInput(automation), null, 2));
  const start = useStart(automation.id, () => parseJson(text, 'The input'));
  return (
    <Form change={start} onSubmit={start.mutate} submitLabel="Start a run">
      <JsonField label="Input, as JSON" data-autofocus value={text} onChange={setText} />
      <RealRunWarning automation={automation} />
    </Form>
  );
}

function RealRunWarning({ automation: { environment } }: Props): ReactNode {
  const warning = `This starts a real run in ${environment}. It asks people, and sends mail and requests.`;
  return <Warnings warnings={[warning]} />;
}

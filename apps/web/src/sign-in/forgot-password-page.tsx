import { Anchor, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { $api } from '../api/client.js';
import { useFields } from '../ui/fields.js';
import { Form } from '../ui/form.js';
import { Door } from './door.js';
import { EmailField } from './email-field.js';

export function ForgotPasswordPage(): ReactNode {
  const options = $api.useQuery('get', '/api/v1/sign-in-options').data;
  const ask = $api.useMutation('post', '/api/v1/password-resets');
  const { values, names, text } = useFields({ email: '' }, ask.error);
  return (
    <Door title="Forgot your password?">
      {ask.isSuccess ? (
        <Text role="status">
          {options?.has_relay === false
            ? 'This server sends no mail. Ask its operator for your link, which works for an hour.'
            : `If ${values.email} has an account, a link is on its way. It works for an hour.`}
        </Text>
      ) : (
        <Form
          change={ask}
          fields={names}
          onSubmit={() => ask.mutate({ body: values })}
          submitLabel="Send me a link"
        >
          <EmailField {...text('email')} />
        </Form>
      )}
      <Anchor component={Link} to="/sign-in" c="dimmed">
        Back to signing in
      </Anchor>
    </Door>
  );
}

import { Anchor, Button, Divider, Group, TextInput } from '@mantine/core';
import { useInputState } from '@mantine/hooks';
import type { ReactNode } from 'react';
import { Link, useSearchParams } from 'react-router';
import { $api } from '../api/client.js';
import { setOperatorKey } from '../api/credentials.js';
import { restartAt } from '../session/session.js';
import { Form } from '../ui/form.js';
import { Door } from './door.js';
import { EmailField } from './email-field.js';

export function SignInPage(): ReactNode {
  const next = useSearchParams()[0].get('next') ?? '/';
  const [email, setEmail] = useInputState('');
  const [password, setPassword] = useInputState('');
  const oidc = $api.useQuery('get', '/api/v1/sign-in-options').data?.oidc;
  const signIn = $api.useMutation('post', '/api/v1/session', {
    meta: { refresh: false },
    onSuccess() {
      setOperatorKey(null);
      restartAt(next);
    },
  });
  return (
    <Door title="Sign in">
      {oidc && (
        <>
          <Button
            component="a"
            href={`${oidc.url}?next=${encodeURIComponent(next)}`}
            variant="default"
          >
            Continue with {oidc.name}
          </Button>
          <Divider label="or" />
        </>
      )}
      <Form
        change={signIn}
        onSubmit={() => signIn.mutate({ body: { email, password } })}
        submitLabel="Sign in"
      >
        <EmailField value={email} onChange={setEmail} />
        <TextInput
          label="Password"
          type="password"
          autoComplete="current-password"
          required
          withAsterisk={false}
          value={password}
          onChange={setPassword}
        />
      </Form>
      <Group justify="space-between">
        <Anchor component={Link} to="/forgot-password" c="dimmed">
          Forgot your password?
        </Anchor>
        <Anchor component={Link} to="/operator" c="dimmed">
          For the operator
        </Anchor>
      </Group>
    </Door>
  );
}

import { Text, TextInput } from '@mantine/core';
import { useInputState } from '@mantine/hooks';
import type { ReactNode } from 'react';
import { useNavigate, useSearchParams } from 'react-router';
import { byId } from '../api/by-id.js';
import { $api, type Schemas } from '../api/client.js';
import { copiedFrom, useConfiguration } from '../installations/configuration.js';
import { ConfigurationFields } from '../installations/configuration-fields.js';
import { useInstallationsOf } from '../installations/of-plugin.js';
import { Form } from '../ui/form.js';
import { Loaded } from '../ui/loaded.js';
import { Page } from '../ui/page.js';
import { usePathId } from '../ui/path-id.js';
import { Warnings } from '../ui/warnings.js';
import { type Contents, useContents } from './contents.js';

export function InstallPage(): ReactNode {
  const id = usePathId();
  const [search] = useSearchParams();
  const contents = useContents(id, Number(search.get('revision')) || undefined);
  const likeId = search.get('like');
  const like = $api.useQuery('get', '/api/v1/installations/{id}', byId(likeId ?? ''), {
    enabled: likeId !== null,
  });
  const name = contents.data?.name ?? 'Plugin';
  return (
    <Page
      title={`Install ${name}`}
      back={{ to: `/plugins/${id}`, label: 'About this plugin' }}
      width={640}
    >
      <Loaded query={contents}>
        {(loaded) =>
          likeId === null ? (
            <InstallForm id={id} contents={loaded} />
          ) : (
            <Loaded query={like}>
              {(original) => <InstallForm id={id} contents={loaded} like={original} />}
            </Loaded>
          )
        }
      </Loaded>
    </Page>
  );
}

interface InstallFormProps {
  id: string;
  contents: Contents;
  /** The installation that it is a copy of. */
  like?: Schemas['Installation'];
}

function InstallForm({ id, contents, like }: InstallFormProps): ReactNode {
  const navigate = useNavigate();
  const [environment, setEnvironment] = useInputState(
    like?.environment === 'production' ? 'staging' : 'production',
  );
  const configuration = useConfiguration(
    contents,
    undefined,
    undefined,
    like && copiedFrom(like, contents),
  );
  const install = $api.useMutation('post', '/api/v1/installations', {
    onSuccess: (installation) => void navigate(`/installations/${installation.id}`),
  });
  // Busy until the next screen is there, since a second press would install it twice.
  const change = { error: install.error, isPending: install.isPending || install.isSuccess };
  const body = { plugin_id: id, revision: contents.revision, environment, ...configuration.change };
  const isThere = useInstallationsOf([id])?.some((other) => other.environment === environment);
  return (
    <Form
      change={change}
      fields={configuration.paths}
      onSubmit={() => install.mutate({ body })}
      submitLabel="Install"
    >
      {like && (
        <Text>
          The settings are those of {like.environment}. Its secrets, files and stored data are not
          copied.
        </Text>
      )}
      <ConfigurationFields configuration={configuration} error={install.error} />
      <TextInput
        label="Environment"
        description="Install it again as staging to try changes. Runs there really send mail and requests."
        required
        maxLength={100}
        value={environment}
        onChange={setEnvironment}
      />
      {isThere && !change.isPending && (
        <Warnings
          warnings={[
            `It is installed in “${environment}” already. Both would run, so mail and schedules may repeat.`,
          ]}
        />
      )}
      {contents.settings_schema.some(({ type }) => type === 'file') && (
        <Text c="dimmed">Its files are uploaded afterwards, under Settings.</Text>
      )}
    </Form>
  );
}

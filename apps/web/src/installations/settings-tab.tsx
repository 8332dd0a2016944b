import { Stack, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { byId } from '../api/by-id.js';
import { $api, type Schemas } from '../api/client.js';
import { queryClient } from '../api/query-client.js';
import type { Contents } from '../plugins/contents.js';
import { numberOrNull, useFields, WHOLE_NUMBER } from '../ui/fields.js';
import { Form } from '../ui/form.js';
import { Rows } from '../ui/rows.js';
import { Section } from '../ui/section.js';
import { toast } from '../ui/toast.js';
import { BacktestPanel } from './backtest-panel.js';
import { useConfiguration } from './configuration.js';
import { ConfigurationFields } from './configuration-fields.js';
import { SettingFileRow } from './setting-file-row.js';
import { UninstallButton } from './uninstall-button.js';

interface Props {
  installation: Schemas['Installation'];
  contents: Contents;
}

export function SettingsTab({ installation, contents }: Props): ReactNode {
  const files = contents.settings_schema.filter(({ type }) => type === 'file');
  return (
    <Stack gap="xl" maw={600}>
      <SettingsForm installation={installation} contents={contents} />
      {files.length > 0 && (
        <Section title="Files">
          <Rows>
            {files.map((setting) => (
              <SettingFileRow key={setting.key} installation={installation} setting={setting} />
            ))}
          </Rows>
        </Section>
      )}
      {installation.status !== 'uninstalled' && (
        <Section
          title="Uninstall"
          description="Its runs stay readable."
          actions={<UninstallButton installation={installation} />}
        />
      )}
    </Stack>
  );
}

function SettingsForm({ installation, contents }: Props): ReactNode {
  const configuration = useConfiguration(contents, installation);
  const save = $api.useMutation('patch', '/api/v1/installations/{id}', {
    async onSuccess() {
      // First, so that the fields do not show their old values in between.
      await queryClient.refetchQueries({ queryKey: ['get', '/api/v1/installations/{id}'] });
      configuration.reset();
      toast('Saved. It holds at once, also for waiting runs.');
    },
  });
  const { values, names, text } = useFields(
    {
      environment: installation.environment,
      retention_days: String(installation.retention_days ?? ''),
    },
    save.error,
  );
  const { settings } = configuration.change;
  const body = {
    ...configuration.change,
    environment: values.environment,
    retention_days: numberOrNull(values.retention_days),
  };
  return (
    <Form
      change={save}
      fields={[...configuration.paths, ...names]}
      onSubmit={() => save.mutate({ ...byId(installation.id), body })}
      submitLabel="Save"
    >
      <ConfigurationFields configuration={configuration} error={save.error} />
      {Object.keys(settings).length > 0 && (
        <BacktestPanel
          key={JSON.stringify(settings)}
          installationId={installation.id}
          revision={installation.revision}
          settings={settings}
        />
      )}
      <TextInput label="Environment" required {...text('environment')} />
      <TextInput
        label="Days to keep ended runs"
        description="Older ones are deleted for good, with their decisions, mail and files."
        placeholder="For ever"
        {...WHOLE_NUMBER}
        {...text('retention_days')}
      />
    </Form>
  );
}

import { Button, Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { byId } from '../api/by-id.js';
import { $api, type Schemas } from '../api/client.js';
import { EditButton } from '../drafts/edit-button.js';
import { useContents } from '../plugins/contents.js';
import { Docs } from '../plugins/docs.js';
import { Loaded } from '../ui/loaded.js';
import { Page } from '../ui/page.js';
import { usePathId } from '../ui/path-id.js';
import { RouteTabs } from '../ui/route-tabs.js';
import { toastProblem } from '../ui/toast.js';
import { Warnings } from '../ui/warnings.js';
import { AutomationCard } from './automation-card.js';
import { EnvironmentBadge, InactiveBadge } from './badges.js';
import { SettingsTab } from './settings-tab.js';
import { StoreTab } from './store-tab.js';

interface Props {
  installation: Schemas['Installation'];
}

export function InstallationPage(): ReactNode {
  const query = $api.useQuery('get', '/api/v1/installations/{id}', byId(usePathId()));
  const { data } = query;
  return (
    <Page
      title={data?.name ?? 'Plugin'}
      description={data && `Version ${data.version}, revision ${data.revision}`}
      back={{ to: '/plugins', label: 'Plugins' }}
      badge={
        data && (
          <>
            <EnvironmentBadge name={data.environment} />
            <InactiveBadge status={data.status} />
          </>
        )
      }
      actions={
        (data?.status === 'active' || data?.status === 'paused') && <Actions installation={data} />
      }
    >
      <Loaded query={query}>{(one) => <Tabs key={one.id} installation={one} />}</Loaded>
    </Page>
  );
}

function Actions({ installation }: Props): ReactNode {
  const { id, status, revision, latest_revision: latest } = installation;
  const change = $api.useMutation('patch', '/api/v1/installations/{id}', { onError: toastProblem });
  const next = status === 'paused' ? 'active' : 'paused';
  return (
    <>
      <Button
        variant="default"
        onClick={() => change.mutate({ ...byId(id), body: { status: next } })}
      >
        {status === 'paused' ? 'Resume plugin' : 'Pause plugin'}
      </Button>
      <EditButton pluginId={installation.plugin_id} revision={latest} />
      {latest > 1 && (
        <Button
          component={Link}
          to={`/installations/${id}/upgrade`}
          variant={latest > revision ? 'filled' : 'default'}
        >
          {latest > revision ? 'Upgrade' : 'Roll back'}
        </Button>
      )}
    </>
  );
}

function Tabs({ installation }: Props): ReactNode {
  const contents = useContents(installation.plugin_id, installation.revision);
  const automations = (
    <Stack>
      {installation.automations.map((automation) => (
        <AutomationCard
          key={automation.id}
          automation={automation}
          canPause={installation.status === 'active'}
        />
      ))}
    </Stack>
  );
  const settings = (
    <Loaded query={contents}>
      {(loaded) => <SettingsTab installation={installation} contents={loaded} />}
    </Loaded>
  );
  const docs = <Loaded query={contents}>{(loaded) => <Docs docs={loaded.docs} />}</Loaded>;
  return (
    <>
      <Warnings title="Still to set up" warnings={installation.warnings} />
      <RouteTabs
        tabs={[
          { value: 'automations', label: 'Automations', content: automations },
          { value: 'settings', label: 'Settings', content: settings },
          { value: 'store', label: 'Data store', content: <StoreTab id={installation.id} /> },
          { value: 'docs', label: 'Docs', content: docs },
        ]}
      />
    </>
  );
}

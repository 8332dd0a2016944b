import { Button } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { byId } from '../api/by-id.js';
import { $api } from '../api/client.js';
import { EditButton } from '../drafts/edit-button.js';
import { useInstallationsOf } from '../installations/of-plugin.js';
import { Loaded } from '../ui/loaded.js';
import { Page } from '../ui/page.js';
import { usePathId } from '../ui/path-id.js';
import { Row, ROW_BUTTON, Rows } from '../ui/rows.js';
import { Section } from '../ui/section.js';
import { counted } from '../ui/words.js';
import { BundleProblems } from './bundle-problems.js';
import { howItStarts, useContents } from './contents.js';
import { Docs } from './docs.js';

export function PluginPage(): ReactNode {
  const id = usePathId();
  const contents = useContents(id);
  const warnings = $api.useQuery('get', '/api/v1/plugins/{id}', byId(id)).data?.warnings ?? [];
  const { data } = contents;
  return (
    <Page
      title={data ? `${data.name} ${data.version}` : 'Plugin'}
      description={data?.description}
      back={{ to: '/plugins', label: 'Plugins' }}
      actions={
        data && (
          <>
            <EditButton pluginId={id} revision={data.revision} />
            <Button component={Link} to={`/plugins/${id}/install`}>
              Install
            </Button>
          </>
        )
      }
    >
      {warnings.length > 0 && (
        <BundleProblems
          color="yellow"
          title={counted(warnings.length, 'warning')}
          problems={warnings}
        />
      )}
      <InstalledAs pluginId={id} />
      <Loaded query={contents}>
        {({ automations, docs }) => (
          <>
            <Section title="Automations">
              <Rows>
                {automations.map(({ slug, name, description, trigger_types }) => (
                  <Row key={slug} title={name} facts={[howItStarts(trigger_types), description]} />
                ))}
              </Rows>
            </Section>
            <Docs docs={docs} />
          </>
        )}
      </Loaded>
    </Page>
  );
}

/** After an upload, this is the way on to the upgrade. */
function InstalledAs({ pluginId }: { pluginId: string }): ReactNode {
  const installations = useInstallationsOf([pluginId]) ?? [];
  return (
    installations.length > 0 && (
      <Section title="Installed in">
        <Rows>
          {installations.map(({ id, environment, version, revision, latest_revision }) => (
            <Row
              key={id}
              title={environment}
              to={`/installations/${id}`}
              facts={[version, `revision ${revision}`]}
              actions={
                revision < latest_revision && (
                  <Button {...ROW_BUTTON} component={Link} to={`/installations/${id}/upgrade`}>
                    Upgrade
                  </Button>
                )
              }
            />
          ))}
        </Rows>
      </Section>
    )
  );
}

import { Badge, Button, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { useInstallationsOf } from '../installations/of-plugin.js';
import { Row, ROW_BUTTON, Rows } from '../ui/rows.js';
import { Section } from '../ui/section.js';

/** Takes a published revision to where it is to run. */
export function Environments({
  pluginId,
  revision,
}: {
  pluginId: string;
  revision: number;
}): ReactNode {
  const installations = useInstallationsOf([pluginId]);
  const install = `/plugins/${pluginId}/install?revision=${revision}`;
  if (!installations) {
    return null;
  }
  return (
    <Section
      title="Environments"
      actions={
        installations.length === 0 && (
          <Button component={Link} to={install}>
            Install
          </Button>
        )
      }
    >
      {installations.length === 0 ? (
        <Text>It is installed nowhere, so nothing runs yet.</Text>
      ) : (
        <Rows>
          {installations.map(({ id, environment, revision: installed }) => (
            <Row
              key={id}
              title={environment}
              to={`/installations/${id}`}
              badges={installed === revision && <Badge color="green">Runs this revision</Badge>}
              facts={[`Revision ${installed}`]}
              actions={
                <>
                  <Button {...ROW_BUTTON} component={Link} to={`${install}&like=${id}`}>
                    Copy to a new environment
                  </Button>
                  {installed !== revision && (
                    <Button
                      size="compact-sm"
                      mx={8}
                      component={Link}
                      to={`/installations/${id}/upgrade?revision=${revision}`}
                    >
                      Use revision {revision} here
                    </Button>
                  )}
                </>
              }
            />
          ))}
        </Rows>
      )}
    </Section>
  );
}

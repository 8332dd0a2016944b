import { NativeSelect } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { useSearchParams } from 'react-router';
import { byId } from '../api/by-id.js';
import { $api, api, type Schemas } from '../api/client.js';
import { useContents } from '../plugins/contents.js';
import { Empty } from '../ui/empty.js';
import { Loaded } from '../ui/loaded.js';
import { Page } from '../ui/page.js';
import { allItems } from '../ui/paged.js';
import { usePathId } from '../ui/path-id.js';
import { formatRelative } from '../ui/time.js';
import { BacktestPanel } from './backtest-panel.js';
import { RevisionChanges } from './revision-changes.js';
import { UpgradeForm } from './upgrade-form.js';

type Installation = Schemas['Installation'];

export function UpgradePage(): ReactNode {
  const id = usePathId();
  const query = $api.useQuery('get', '/api/v1/installations/{id}', byId(id));
  const { data } = query;
  return (
    <Page
      title="Upgrade or roll back"
      description={
        data && `Revision ${data.revision} (${data.version}) is installed in ${data.environment}.`
      }
      back={{ to: `/installations/${id}`, label: data?.name ?? 'Plugin' }}
      width={760}
    >
      <Loaded query={query}>{(installation) => <Choice installation={installation} />}</Loaded>
    </Page>
  );
}

function Choice({ installation }: { installation: Installation }): ReactNode {
  const { plugin_id: id, revision: installed } = installation;
  const [search] = useSearchParams();
  const [chosen, choose] = useState(Number(search.get('revision')) || undefined);
  const others = useQuery({
    queryKey: ['revisions', id],
    queryFn: () =>
      allItems((cursor) =>
        api.GET('/api/v1/plugins/{id}/revisions', { params: { path: { id }, query: { cursor } } }),
      ),
    select: (revisions) => revisions.filter(({ revision }) => revision !== installed),
  });
  const target = chosen ?? others.data?.[0]?.revision ?? installed;
  return (
    <Loaded
      query={others}
      empty={<Empty title="There is no other revision">Upload a changed bundle to make one.</Empty>}
    >
      {(revisions) => (
        <>
          <NativeSelect
            label="Move to"
            data={revisions.map(({ revision, version, created_at }) => ({
              value: String(revision),
              label: `Revision ${revision} (${version}), uploaded ${formatRelative(created_at)}`,
            }))}
            value={target}
            onChange={(event) => choose(Number(event.currentTarget.value))}
          />
          <Move key={target} installation={installation} revision={target} />
        </>
      )}
    </Loaded>
  );
}

/** What there is to know of a move to `revision`, and then the button that makes it. */
function Move({
  installation,
  revision,
}: {
  installation: Installation;
  revision: number;
}): ReactNode {
  const installed = useContents(installation.plugin_id, installation.revision);
  const target = useContents(installation.plugin_id, revision);
  return (
    <Loaded query={installed}>
      {(from) => (
        <Loaded query={target}>
          {(to) => (
            <>
              <RevisionChanges from={from} to={to} />
              <BacktestPanel installationId={installation.id} revision={revision} />
              <UpgradeForm installation={installation} from={from} to={to} />
            </>
          )}
        </Loaded>
      )}
    </Loaded>
  );
}

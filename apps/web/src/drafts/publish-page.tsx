import { Alert, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { byId } from '../api/by-id.js';
import { $api, type Schemas } from '../api/client.js';
import { BundleProblems } from '../plugins/bundle-problems.js';
import { Loaded } from '../ui/loaded.js';
import { Page } from '../ui/page.js';
import { usePathId } from '../ui/path-id.js';
import { Section } from '../ui/section.js';
import { counted } from '../ui/words.js';
import { FileChanges } from './difference.js';
import { Environments } from './environments.js';
import { LastSteps } from './last-steps.js';
import { useCheck } from './use-check.js';

type Summary = Schemas['DraftSummary'];
type Check = Schemas['DraftCheck'];
type Difference = Schemas['DraftDifference'];

// What is published is what was read here, so nothing on this screen changes by itself.
const AS_READ = { gcTime: 0, refetchOnWindowFocus: false, refetchOnReconnect: false };

export function PublishPage(): ReactNode {
  const id = usePathId();
  const summary = $api.useQuery('get', '/api/v1/drafts/{id}/summary', byId(id), AS_READ);
  return (
    <Page
      title={`Publish ${summary.data?.name ?? ''}`}
      back={{ to: `/drafts/${id}`, label: 'Canvas' }}
      width={760}
    >
      <Loaded query={summary}>
        {(draft) =>
          draft.is_published && draft.plugin_id !== null && draft.revision !== null ? (
            <>
              <Alert color="green" p="sm" role="status">
                It is published as revision {draft.revision}.
              </Alert>
              <Environments pluginId={draft.plugin_id} revision={draft.revision} />
            </>
          ) : (
            <Review draft={draft} />
          )
        }
      </Loaded>
    </Page>
  );
}

function Review({ draft }: { draft: Summary }): ReactNode {
  const check = useCheck(draft.id, draft.version);
  const difference = $api.useQuery(
    'get',
    '/api/v1/drafts/{id}/difference',
    byId(draft.id),
    AS_READ,
  );
  return (
    <Loaded query={check}>
      {(checked) => (
        <Loaded query={difference}>
          {(changes) => (
            <>
              <Checks check={checked} />
              <Section title="What changes" description={againstWhat(draft, changes)}>
                <FileChanges files={changes.files} />
              </Section>
              {checked.valid && (
                <LastSteps
                  draft={draft}
                  difference={changes}
                  testsPass={checked.tests.every(({ passed }) => passed)}
                />
              )}
            </>
          )}
        </Loaded>
      )}
    </Loaded>
  );
}

function againstWhat({ revision }: Summary, { replaces }: Difference): string {
  if (replaces !== null) {
    return `Compared with revision ${replaces}.`;
  }
  return revision === null
    ? 'It is a new plugin.'
    : `It becomes a plugin of its own, beside the one that it was opened from, and is compared with that one's revision ${revision}.`;
}

function Checks({
  check: { errors, warnings, tests, untaken, valid },
}: {
  check: Check;
}): ReactNode {
  const failures = tests.flatMap((test) => test.failures);
  const tested =
    tests.length === 0
      ? 'It has no tests.'
      : `All of its tests pass (${tests.length}), and leave ${counted(untaken.length, 'transition')} untried.`;
  return (
    <Section title="Checks">
      {errors.length > 0 && (
        <BundleProblems
          color="red"
          title="It cannot be published with these errors"
          problems={errors}
        />
      )}
      {failures.length > 0 && (
        <BundleProblems
          color="red"
          title="It cannot be published while tests fail"
          problems={failures}
        />
      )}
      {warnings.length > 0 && (
        <BundleProblems
          color="yellow"
          title={counted(warnings.length, 'warning')}
          problems={warnings}
        />
      )}
      {valid && failures.length === 0 && <Text>The draft is valid. {tested}</Text>}
    </Section>
  );
}

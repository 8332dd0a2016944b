import { Checkbox, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { byId } from '../api/by-id.js';
import { $api, type Schemas } from '../api/client.js';
import { leavesPeopleOut } from '../installations/backtest-panel.js';
import { Form } from '../ui/form.js';
import { DraftBacktests, type Trial, useDraftBacktests } from './draft-backtests.js';

interface LastStepsProps {
  draft: Schemas['DraftSummary'];
  difference: Schemas['DraftDifference'];
  testsPass: boolean;
}

/** The backtest, and only after it the button. What is alarming must be ticked first. */
export function LastSteps({ draft, difference, testsPass }: LastStepsProps): ReactNode {
  const { version, replaces, is_behind, plugin_id } = difference;
  const trials = useDraftBacktests(draft.id, version, plugin_id ?? draft.plugin_id);
  const publish = $api.useMutation('post', '/api/v1/drafts/{id}/publish');
  const body = { version, ...(is_behind && replaces !== null && { replaces }) };
  return (
    <>
      <DraftBacktests trials={trials} />
      {trials && testsPass && (
        <Form
          change={publish}
          onSubmit={() => publish.mutate({ ...byId(draft.id), body })}
          submitLabel={`Publish as revision ${(replaces ?? 0) + 1}`}
        >
          {admissionsFor(draft, difference, trials).map((label) => (
            <Checkbox key={label} required label={label} />
          ))}
          <Text c="dimmed">
            Publishing changes nothing that is installed. You then choose the environments that use
            it.
          </Text>
        </Form>
      )}
    </>
  );
}

function admissionsFor(
  draft: LastStepsProps['draft'],
  difference: LastStepsProps['difference'],
  trials: Trial[],
): string[] {
  const { is_behind, plugin_id, slug, replaces } = difference;
  const replaced =
    plugin_id === draft.plugin_id
      ? `Revision ${replaces ?? ''} was published apart from this draft. I have read what would be undone.`
      : `The slug “${slug ?? ''}” is that of another plugin. I mean to replace that plugin.`;
  return [
    is_behind && replaced,
    trials.some(({ backtest }) => backtest?.status !== 'completed') &&
      'The backtest did not finish. I publish without it.',
    trials.some(({ backtest }) => backtest && leavesPeopleOut(backtest)) &&
      'Runs that a person decided would now ask nobody. That is what I want.',
    trials.some(({ backtest }) => backtest?.calling) &&
      'Runs would make a call that they did not make, such as a payment. That is what I want.',
    trials.some(({ backtest }) => backtest?.removed) &&
      'An automation is removed or has a new slug, so its runs were not tried. I publish without that.',
  ].filter((label) => label !== false);
}

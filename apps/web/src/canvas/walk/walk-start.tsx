import { Button, NativeSelect, Stack } from '@mantine/core';
import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { api, dataOf } from '../../api/client.js';
import { ProblemAlert } from '../../ui/problem-alert.js';
import { withValue } from '../document/json-edit.js';
import { nodeAt, parse, sourceOf, treeOf } from '../document/json-tree.js';
import { type Json, type JsonObject, objectOf } from '../document/json.js';
import { useEditor } from '../editor-context.js';
import { ValueForm } from '../forms/value-form.js';
import { Hint, PanelSection } from '../panels/parts.js';
import { describeRun, usePastRuns } from './past-runs.js';
import type { Walker } from './use-walk.js';

const MAX_SAMPLE_FIELDS = 20;

/** By draft and file, so that the next walk begins with the same input. */
const samples = new Map<string, string>();

export function WalkStart({ walker }: { walker: Walker }): ReactNode {
  const { draft, file, outline } = useEditor();
  const key = `${draft.summary.id} ${file}`;
  const [typed, setTyped] = useState(samples.get(key));
  const sample = typed ?? blankInput(outline?.paths ?? []);
  const runs = usePastRuns().data ?? [];
  const follow = useMutation({
    mutationFn: (id: string) =>
      dataOf(
        api.GET('/api/v1/runs/{id}/test', {
          params: { path: { id }, query: { for_draft: 'true' } },
        }),
      ),
    onSuccess: (test) => walker.begin(test as JsonObject),
    meta: { refresh: false },
  });

  function begin(): void {
    const given = Object.entries(objectOf(parse(sample))).filter(([, value]) => value !== '');
    const typedAsMeant = given.map(([name, value]): [string, Json] => {
      const node = nodeAt(treeOf(sample), [name]);
      const isText = node?.type === 'number' && outline?.text_inputs.includes(name);
      return [name, isText ? sourceOf(node, sample) : value];
    });
    walker.begin({ trigger_data: Object.fromEntries(typedAsMeant) });
  }

  return (
    <Stack gap="lg">
      <PanelSection title="Step through the draft">
        <Hint>You choose each outcome. Nothing is sent or stored, and no model is asked.</Hint>
        <ValueForm
          label="Sample input"
          schema={{ type: 'object' }}
          text={sample}
          onChange={(text) => {
            samples.set(key, text);
            setTyped(text);
          }}
        />
        <div>
          <Button size="xs" onClick={begin}>
            Start with this input
          </Button>
        </div>
      </PanelSection>
      {runs.length > 0 && (
        <NativeSelect
          size="xs"
          label="Or follow a past run"
          data={[
            { value: '', label: 'Choose a run…' },
            ...runs.map((run) => ({ value: run.id, label: describeRun(run) })),
          ]}
          value=""
          onChange={(event) => follow.mutate(event.currentTarget.value)}
        />
      )}
      <ProblemAlert error={follow.error} />
    </Stack>
  );
}

/** An empty field for each value that the input is known to have. */
function blankInput(paths: string[]): string {
  return paths
    .filter((path) => path.startsWith('trigger_data.') && !path.endsWith('.attachments'))
    .slice(0, MAX_SAMPLE_FIELDS)
    .reduce((text, path) => withValue(text, path.split('.').slice(1), ''), '{}');
}

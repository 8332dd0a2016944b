import { Alert, Stack, Text } from '@mantine/core';
import { lazy, type ReactElement } from 'react';
import {
  type Artifact,
  downloadUrl,
  type Drawable,
  type ReadArtifact,
  sourceOf,
} from '../artifact.js';
import { DataView } from '../data-view.js';
import { PlainText } from '../data/plain-text.js';
import { SortableTable } from '../data/sortable-table.js';
import { labelOf } from '../data/values.js';
import { Picture } from '../files/picture.js';
import { Chart } from './chart.js';
import { chartSpecOf } from './chart-spec.js';
import { Options } from './options.js';
import { Schedule } from './schedule.js';

const Prose = lazy(() => import('./prose.js'));
const EmailDraft = lazy(() => import('./email-draft.js'));

export interface ContentProps {
  artifact: ReadArtifact;
  canEdit?: boolean;
  onChanged?: (artifact: Artifact) => void;
}

export function Content(props: ContentProps): ReactElement {
  const { artifact } = props;
  const { draft } = artifact;
  // A draft that only lacks its subject is best mended in its own form.
  if (draft) {
    return <EmailDraft {...props} draft={draft} />;
  }
  return <Drawing artifact={artifact} pictureUrl={downloadUrl(artifact)} />;
}

/** Any artifact but an email draft, which can be more than looked at. */
export function Drawing(props: { artifact: Drawable; pictureUrl: string }): ReactElement {
  const { artifact, pictureUrl } = props;
  const { type, content, table, name } = artifact;
  if (!artifact.valid) {
    return <RawContent artifact={artifact} problems={artifact.problems} />;
  }
  if (type === 'chart' && table) {
    return <Chart spec={chartSpecOf(content, table)} />;
  }
  if ((type === 'spreadsheet' || type === 'csv') && table) {
    return <Sheet name={name} {...table} />;
  }
  if (type === 'schedule') {
    return <Schedule content={content} />;
  }
  if (type === 'options_selection') {
    return <Options content={content} />;
  }
  if (type === 'image') {
    return <Picture url={pictureUrl} name={name} />;
  }
  // A blueprint with a schema has even its reports written as JSON.
  if (typeof content !== 'string') {
    return <DataView value={content} />;
  }
  const isProse = type === 'document' || type === 'report';
  return isProse ? <Prose text={content} /> : <PlainText text={content} />;
}

function Sheet(props: { name: string; columns: string[]; rows: unknown[][] }): ReactElement {
  if (props.rows.length === 0) {
    return <Text c="dimmed">This table has no rows.</Text>;
  }
  return (
    <SortableTable
      label={props.name}
      columns={props.columns.map(labelOf)}
      rows={props.rows}
      renderCell={(cell) => <DataView value={cell} />}
    />
  );
}

export function RawContent(props: {
  artifact: Pick<Artifact, 'content'>;
  problems: string[];
}): ReactElement {
  return (
    <Stack gap="sm">
      <Alert color="yellow" p="sm" role="note" title="This has problems, so it is shown as written">
        <DataView value={props.problems} />
      </Alert>
      <PlainText text={sourceOf(props.artifact)} limit={5000} mono />
    </Stack>
  );
}

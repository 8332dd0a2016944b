import { Button } from '@mantine/core';
import { lazy, type ReactElement, useState } from 'react';
import { Loaded } from '../ui/loaded.js';
import { type Artifact, downloadUrl, useReadArtifact } from './artifact.js';
import { Card } from './data/card.js';
import { Guarded } from './data/guarded.js';
import { DownloadMenu } from './download-menu.js';
import { Content, RawContent } from './kinds/content.js';
import { SourceEditor } from './source-editor.js';
import { typeName } from './type-name.js';

const Versions = lazy(() => import('./versions/versions.js'));

interface Props {
  artifact: Artifact;
  canEdit?: boolean;
  /** Called with the version that was saved. */
  onChanged?: (artifact: Artifact) => void;
}

/** An artifact drawn as what it is, with its downloads and versions. */
export function ArtifactView(props: Props): ReactElement {
  // What has been typed outlasts a new version, but not a move to another artifact.
  return <ArtifactCard key={`${props.artifact.run_id} ${props.artifact.name}`} {...props} />;
}

function ArtifactCard({ artifact, canEdit = false, onChanged }: Props): ReactElement {
  const read = useReadArtifact(artifact);
  const [mode, setMode] = useState<'content' | 'versions' | 'editor'>('content');
  const hasOwnForm = artifact.type === 'email_draft' && read.data?.draft !== null;
  const hasEditor = canEdit && !hasOwnForm && artifact.type !== 'image';

  const toggle = (to: typeof mode, label: string): ReactElement => (
    <Button
      variant={mode === to ? 'light' : 'subtle'}
      color="gray"
      size="compact-sm"
      aria-pressed={mode === to}
      onClick={() => setMode(mode === to ? 'content' : to)}
    >
      {label}
    </Button>
  );
  const closeEditor = (saved?: Artifact): void => {
    setMode('content');
    if (saved) {
      onChanged?.(saved);
    }
  };
  const isEditing = mode === 'editor' && hasEditor;

  return (
    <Card
      title={artifact.name}
      detail={detailOf(artifact)}
      actions={
        <>
          {hasEditor && toggle('editor', 'Edit')}
          {artifact.version > 1 && toggle('versions', 'Versions')}
          <DownloadMenu
            formats={read.data?.formats ?? []}
            urlOf={(format) => downloadUrl(artifact, format)}
          />
        </>
      }
    >
      <Guarded fallback={<RawContent artifact={artifact} problems={['It could not be drawn.']} />}>
        {mode === 'versions' && <Versions key={artifact.id} artifact={artifact} />}
        {isEditing && <SourceEditor artifact={artifact} onClose={closeEditor} />}
        <div hidden={mode === 'versions' || isEditing}>
          <Loaded query={read}>
            {(shown) => <Content artifact={shown} canEdit={canEdit} onChanged={onChanged} />}
          </Loaded>
        </div>
      </Guarded>
    </Card>
  );
}

function detailOf({ type, version, edited_by }: Artifact): string {
  const parts = [
    typeName(type),
    version > 1 && `version ${version}`,
    edited_by && `edited by ${edited_by}`,
  ];
  return parts.filter(Boolean).join(' · ');
}

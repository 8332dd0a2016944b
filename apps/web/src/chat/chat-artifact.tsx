import { type ReactNode, Suspense } from 'react';
import { apiUrl, type Schemas } from '../api/client.js';
import { Card } from '../artifacts/data/card.js';
import { Guarded } from '../artifacts/data/guarded.js';
import { DownloadMenu } from '../artifacts/download-menu.js';
import { Drawing, RawContent } from '../artifacts/kinds/content.js';
import { DraftText } from '../artifacts/kinds/draft-text.js';
import { typeName } from '../artifacts/type-name.js';
import { Loading } from '../ui/loaded.js';

interface Props {
  chatId: string;
  artifact: Schemas['ChatArtifact'];
}

export function ChatArtifact({ chatId, artifact }: Props): ReactNode {
  const { id, name, type, formats, draft, valid } = artifact;
  const url = apiUrl(`/chats/${chatId}/downloads/${id}`);
  const downloads = (
    <DownloadMenu formats={formats} urlOf={(format) => `${url}?format=${format}`} />
  );
  return (
    <Card title={name} detail={typeName(type)} actions={downloads}>
      <Guarded fallback={<RawContent artifact={artifact} problems={['It could not be drawn.']} />}>
        <Suspense fallback={<Loading />}>
          {draft && valid ? (
            <DraftText draft={draft} />
          ) : (
            <Drawing artifact={artifact} pictureUrl={url} />
          )}
        </Suspense>
      </Guarded>
    </Card>
  );
}

import { useState } from 'react';
import { useKept } from '../../session/kept.js';
import { type Artifact, type ReadArtifact, saveVersion } from '../artifact.js';
import { isFields } from '../data/values.js';

export type Draft = NonNullable<ReadArtifact['draft']>;
type Words = Pick<Draft, 'subject' | 'body'>;

interface Edit extends Words {
  /** The version that it began from, so that the server notices someone else's since then. */
  base: Artifact;
}

export interface DraftState extends Words {
  isChanged: boolean;
  /** Someone has saved another version since this edit began. */
  isOvertaken: boolean;
  change: (words: Partial<Words>) => void;
  discard: () => void;
  /** Saves what has changed, and gives the version that holds the words on the screen. */
  save: () => Promise<Artifact>;
}

export function useDraft(artifact: Artifact, draft: Draft): DraftState {
  const [unsaved, setUnsaved] = useKept<Edit>(`${artifact.run_id} ${artifact.name}`);
  const [saved, setSaved] = useState<Edit>();
  // A saved edit stands in until its version has been loaded.
  const edit = unsaved ?? (saved && artifact.version < saved.base.version ? saved : undefined);
  const { subject, body } = edit ?? draft;
  const base = edit?.base ?? artifact;
  const isChanged = unsaved !== undefined;

  return {
    subject,
    body,
    isChanged,
    isOvertaken: artifact.version > base.version,
    change: (words) => setUnsaved({ subject, body, ...words, base }),
    discard: () => setUnsaved(undefined),
    async save() {
      if (!isChanged) {
        return base;
      }
      const version = await saveVersion(base.id, contentOf(base, { ...draft, subject, body }));
      setSaved({ subject, body, base: version });
      setUnsaved(undefined);
      return version;
    },
  };
}

/** In the form that it had: a blueprint may ask for JSON. */
function contentOf({ content }: Artifact, { to, cc, subject, body }: Draft): string {
  if (isFields(content)) {
    return JSON.stringify({ ...content, subject, body });
  }
  const addresses = Object.entries({ To: to, Cc: cc })
    .filter(([, list]) => list.length > 0)
    .map(([name, list]) => `${name}: ${list.join(', ')}`);
  return [...addresses, `Subject: ${subject}`, '', body].join('\n');
}

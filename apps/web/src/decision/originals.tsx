import { Stack, Tabs, Text } from '@mantine/core';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { AttachmentView } from '../artifacts/attachment-view.js';
import { DataView } from '../artifacts/data-view.js';
import { HighlightedText } from '../artifacts/highlighted-text.js';
import { MailView } from '../artifacts/mail-view.js';
import { type Detail, type Finding, isRecord, labelOf, mailsIn, plainPath } from './context.js';
import classes from './decision.module.css';

interface Original {
  id: string;
  label: string;
  /** The name that evidence knows it by: a file's name, or a path in the context. */
  source: string;
  draw: (highlights: string[]) => ReactNode;
}

interface Props {
  decision: Detail;
  findings: Finding[];
  /** The one that the reviewer has asked to see. */
  asked: Finding | undefined;
}

/** What came in: mail, other input and files, with the evidence marked in them. */
export function Originals({ decision, findings, asked }: Props): ReactNode {
  const originals = originalsOf(decision);
  const [chosen, setChosen] = useState<{ id: string | null; after: Finding | undefined }>();
  const section = useRef<HTMLElement>(null);
  useEffect(() => {
    if (asked) {
      section.current?.scrollIntoView({ block: 'nearest' });
    }
  }, [asked]);

  const wanted = asked ?? findings.find(({ source }) => source !== null);
  const fallback = originals.find((original) => wanted && holds(original, wanted)) ?? originals[0];
  if (!fallback) {
    return null;
  }
  const quotesIn = (original: Original): string[] =>
    (asked ? [asked] : findings)
      .filter((finding) => holds(original, finding))
      .flatMap(({ quote }) => quote ?? []);
  return (
    <section ref={section} className={classes.originals} aria-label="The original">
      <Tabs
        keepMounted={false}
        value={chosen && chosen.after === asked ? chosen.id : fallback.id}
        onChange={(id) => setChosen({ id, after: asked })}
      >
        <Tabs.List>
          {originals.map(({ id, label }) => (
            <Tabs.Tab key={id} value={id} maw="100%">
              <Text component="span" display="block" maw={200} truncate>
                {label}
              </Text>
            </Tabs.Tab>
          ))}
        </Tabs.List>
        {originals.map((original) => (
          <Tabs.Panel key={original.id} value={original.id} pt="sm">
            {original.draw(quotesIn(original))}
          </Tabs.Panel>
        ))}
      </Tabs>
    </section>
  );
}

function holds({ source }: Original, finding: Finding): boolean {
  return finding.source === source || plainPath(finding.source ?? '').startsWith(`${source}.`);
}

function originalsOf({ context, attachments }: Detail): Original[] {
  const inputs = Object.entries<unknown>(context).flatMap(([key, value], index): Original[] => {
    const own = { id: `input-${index}`, source: key };
    const mails = mailsIn(value);
    if (mails.length > 0) {
      return mails.map((mail, at) => ({
        id: `${own.id}-${at}`,
        source: Array.isArray(value) ? `${key}.${at}` : key,
        label:
          key === 'trigger_data'
            ? 'Mail'
            : `Reply ${mails.length > 1 ? `${at + 1} ` : ''}from ${mail.from}`,
        draw: (highlights) => <MailView mail={mail} highlights={highlights} />,
      }));
    }
    return key === 'trigger_data'
      ? [
          {
            ...own,
            label: 'Input',
            draw: (highlights) => <Input value={value} highlights={highlights} />,
          },
        ]
      : [];
  });
  const files = attachments.map((attachment): Original => ({
    id: attachment.id,
    label: attachment.filename,
    source: attachment.filename,
    draw: (highlights) => <AttachmentView attachment={attachment} highlights={highlights} />,
  }));
  return [...inputs, ...files];
}

/** Its texts, in which evidence can be marked, and then its other values. */
function Input({ value, highlights }: { value: unknown; highlights: string[] }): ReactNode {
  const entries = Object.entries(isRecord(value) ? value : { value }).filter(
    ([key]) => !['source', 'attachments'].includes(key),
  );
  const isProse = (item: unknown): item is string =>
    typeof item === 'string' &&
    (item.length > 60 || highlights.some((quote) => item.includes(quote)));
  const rest = entries.filter(([, item]) => !isProse(item));
  return (
    <Stack gap="sm">
      {entries.length === 0 && <Text c="dimmed">Nothing else came with it.</Text>}
      {rest.length > 0 && <DataView value={Object.fromEntries(rest)} />}
      {entries.map(
        ([key, item]) =>
          isProse(item) && (
            <div key={key}>
              <Text c="dimmed">{labelOf(key)}</Text>
              <HighlightedText text={item} highlights={highlights} />
            </div>
          ),
      )}
    </Stack>
  );
}

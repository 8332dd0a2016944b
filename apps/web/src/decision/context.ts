import type { Schemas } from '../api/client.js';

export type Detail = Schemas['DecisionDetail'];

export type Field = Detail['fields'][number];

export interface Finding {
  quote: string | null;
  source: string | null;
  verified: boolean;
}

const EVIDENCE = '_evidence';

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

type Mail = Record<string, unknown> & { from: string; body: string };

/** A mail, or a list of nothing but mails, such as the replies that a run has collected. */
export function mailsIn(value: unknown): Mail[] {
  const items: unknown[] = Array.isArray(value) ? value : [value];
  return items.every(isMail) ? items : [];
}

function isMail(value: unknown): value is Mail {
  return (
    isRecord(value) &&
    typeof value.from === 'string' &&
    typeof value.body === 'string' &&
    'authentication' in value
  );
}

export function plainPath(path: string): string {
  return path.replace(/^case_context\./, '').replace(/\[(\d+)\]/g, '.$1');
}

export function labelOf(key: string): string {
  const words = key.replace(/[_.-]+/g, ' ').trim();
  return words.charAt(0).toUpperCase() + words.slice(1);
}

export function textOf(value: unknown): string {
  if (value === null || value === undefined) {
    return '';
  }
  return typeof value === 'string' ? value : JSON.stringify(value);
}

/** What the engine found of each extracted field, by the field's path in the context. */
export function findingsOf(context: Detail['context']): Map<string, Finding> {
  const findings = new Map<string, Finding>();
  for (const [key, evidence] of Object.entries<unknown>(context)) {
    const fields =
      key.endsWith(EVIDENCE) && isRecord(evidence) && isRecord(evidence.fields)
        ? evidence.fields
        : {};
    for (const [name, found] of Object.entries(fields)) {
      if (isRecord(found)) {
        const path = `${key.slice(0, -EVIDENCE.length)}.${name}`;
        findings.set(path, {
          quote: textOf(found.quote) || null,
          source: textOf(found.source) || null,
          verified: found.verified === true,
        });
      }
    }
  }
  return findings;
}

/** The parts of the context that the run has worked out, as against what came in. */
export function workedOut(context: Detail['context']): [string, unknown][] {
  // An earlier decision is shown with the votes.
  const isElsewhere = (key: string, value: unknown): boolean =>
    ['trigger_data', 'decision', 'decision_outcome'].includes(key) ||
    key.endsWith(EVIDENCE) ||
    mailsIn(value).length > 0 ||
    (isRecord(value) && 'votes' in value && 'decided_by' in value);
  return Object.entries<unknown>(context).filter(([key, value]) => !isElsewhere(key, value));
}

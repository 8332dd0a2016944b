import { z } from 'zod';
import type { User } from '#companies/user';
import type { Decision, DecisionDetail, Resolution } from '#decisions/decision';
import { asText, describeValue, isBlank, type Json, type JsonObject } from '#machine/json';
import type { Refusal } from '#platform/errors';
import { dataTable, labelOf, shortened } from './data.js';
import { fieldOf, type PageField } from './fields.js';
import { html, type Html } from './html.js';
import type { PageContent } from './page.js';

const FIELD_PREFIX = 'fields.';

const YES_NO: Record<string, boolean | undefined> = { Yes: true, No: false };

const evidenceSchema = z.object({
  fields: z.record(z.string(), z.object({ verified: z.boolean() })),
});

export interface Attempt {
  posted: JsonObject;
  refusal: Refusal;
}

export function decisionPage(
  decision: DecisionDetail,
  { email }: User,
  token: string,
  attempt?: Attempt,
): PageContent {
  const { title, description, run_reference, environment, expires_at } = decision;
  const body = html`${attempt && html`<p class="notice" role="alert">Nothing has been decided. ${attempt.refusal.message}</p>`}
    <p class="text">${description}</p>
    ${cautionsOf(decision).map((caution) => html`<p class="notice">${caution}</p>`)}
    <p><a href="#decide">Go to your decision</a></p>
    ${materialsOf(decision, token)} ${remarksOf(decision)}
    <h2 id="decide">Your decision</h2>
    ${formOf(decision, attempt)}
    <p class="soft">
      You decide as ${email}.
      ${expires_at && `It expires on ${new Date(expires_at).toUTCString()}.`}
      <a href="../decisions/${decision.id}">Open it in the app</a>
    </p>`;
  const from = environment === 'production' ? run_reference : `${run_reference} (${environment})`;
  return { title, from, body, status: attempt?.refusal.status };
}

export function votedPage({ status, outcome, options, title }: Decision): PageContent {
  const label = options.find(({ key }) => key === outcome)?.label ?? 'no quorum';
  const result =
    status === 'pending' ? 'It now waits for the other votes.' : `The outcome is: ${label}.`;
  return {
    title: 'Your answer is recorded',
    from: title,
    body: html`<p role="status">${result} You can close this page.</p>`,
  };
}

/** A field that comes back as it was shown is left out, so that its value stays what it is. */
export function resolutionFrom(posted: JsonObject, { fields, kind }: Decision): Resolution {
  const entries = fields.flatMap(({ key, type, default: shown }): [string, Json][] => {
    const entered = posted[FIELD_PREFIX + key];
    const text = withPlainBreaks(entered);
    const value = type === 'boolean' ? (YES_NO[text] ?? text) : text;
    const isUntouched = kind === 'review' && asText(value).trim() === withPlainBreaks(shown).trim();
    // An amount that came as a text is checked, and a blank is recorded.
    const isKept = isUntouched && text !== '' && !(type === 'number' && typeof shown === 'string');
    return entered === undefined || isKept ? [] : [[key, value]];
  });
  return {
    option: asText(posted.option),
    note: asText(posted.note).slice(0, 20_000),
    fields: Object.fromEntries(entries),
    revision: posted.revision === undefined ? undefined : Number(posted.revision),
  };
}

function withPlainBreaks(value: Json | undefined): string {
  return asText(value).replace(/\r\n?/g, '\n');
}

/** The title was written before any correction, so those come first. */
function cautionsOf({ corrections, warnings, context }: DecisionDetail): string[] {
  const unverified = Object.entries(context)
    .filter(([key]) => key.endsWith('_evidence'))
    .flatMap(([, evidence]) =>
      Object.entries(evidenceSchema.safeParse(evidence).data?.fields ?? {}),
    )
    .flatMap(([field, { verified }]) => (verified ? [] : labelOf(field)));
  return [
    ...corrections.map(
      ({ by, field, from, to }) =>
        `${by} changed ${labelOf(field)} from ${describeValue(from)} to ${describeValue(to)}.`,
    ),
    ...(unverified.length > 0 ? [`Not found in the original: ${unverified.join(', ')}.`] : []),
    ...warnings,
  ];
}

function formOf({ fields, options, revision }: DecisionDetail, attempt: Attempt | undefined): Html {
  const errorAt = (path: string): string | undefined =>
    attempt?.refusal.details.errors?.find((error) => error.path === path)?.message;
  // After someone else's change, what was typed before must not undo it.
  const posted = attempt?.refusal.status === 422 ? attempt.posted : {};
  const controls = fields.map((field): PageField => {
    const name = FIELD_PREFIX + field.key;
    const value = posted[name] ?? field.default;
    const own = {
      ...field,
      name,
      value,
      error: errorAt(name),
      required: field.required || options.some((one) => one.required_fields?.includes(field.key)),
      isConditional: field.show_if !== undefined,
    };
    // A box that is not ticked could not tell "no" from "not said".
    const word =
      typeof value === 'boolean' ? Object.keys(YES_NO).find((one) => YES_NO[one] === value) : value;
    return field.type === 'boolean'
      ? { ...own, type: 'select', options: Object.keys(YES_NO), value: word }
      : own;
  });
  const note: PageField = {
    name: 'note',
    label: 'Note',
    type: 'text',
    required: false,
    value: attempt?.posted.note,
    error: errorAt('note'),
    isConditional: false,
  };
  const remarks = options.flatMap(({ label, requires_input, send }) => [
    ...(requires_input ? [`"${label}" needs a note.`] : []),
    ...(send ? [`"${label}" sends "${send.artifact}" to ${send.to.join(', ') || 'nobody'}.`] : []),
  ]);
  // The first button is the one that Enter presses, so it is one that does nothing.
  return html`<form method="post" novalidate>
    <button disabled hidden></button>
    <input type="hidden" name="revision" value="${revision}" />
    ${[...controls, note].map(fieldOf)}
    ${options.map(({ key, label }) => html`<button name="option" value="${key}">${label}</button>`)}
    <p class="soft">${remarks.join(' ')}</p>
  </form>`;
}

function remarksOf({ votes, comments, earlier_decisions, options }: DecisionDetail): Html {
  const labelFor = (option: string): string =>
    options.find(({ key }) => key === option)?.label ?? option;
  const remarks = [
    ...earlier_decisions.map(({ title, decided_by, outcome, status, note }) => [
      title,
      outcome ? `${outcome} by ${decided_by ?? ''}` : status,
      note,
    ]),
    ...votes.map((vote) => [
      vote.by,
      `${labelFor(vote.option)}${vote.void ? ' (void)' : ''}`,
      vote.note,
    ]),
    ...comments.map(({ by, body }) => [by, body]),
  ];
  return html`${remarks.length > 0 && html`<h2>So far</h2>`}
  ${remarks.map((parts) => html`<p class="text">${parts.filter(Boolean).join(': ')}</p>`)}`;
}

function materialsOf({ context, artifacts, attachments }: DecisionDetail, token: string): Html {
  const link = (id: string, name: string): Html => html`<a href="${token}/files/${id}">${name}</a>`;
  const data = Object.fromEntries(
    Object.entries(context).filter(([key]) => !key.endsWith('_evidence')),
  );
  return html`${attachments.length > 0 && html`<h2>Files</h2>`}
  ${attachments.map(({ id, filename }) => html`<p>${link(id, filename)}</p>`)}
  ${artifacts.map(
    ({ id, name, content, valid }) =>
      html`<h2>${link(id, name)} ${!valid && '(not valid)'}</h2>
        ${typeof content === 'string' ? html`<p class="text">${shortened(content)}</p>` : dataTable(content)}`,
  )}
  ${
    !isBlank(data) &&
    html`<h2>Details</h2>
      ${dataTable(data)}`
  }`;
}

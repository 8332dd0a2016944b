import type { Guide } from '#bundles/guide';
import { duration, FORM_FIELDS, MORE_FORM_FIELDS, shapeOfData } from '#bundles/guides/common';
import { pathsOfSchema, textsAt, under } from '#bundles/guides/paths';
import { asText } from '#machine/json';
import { evidenceKey } from '../config.js';
import { MAIL_TEXT, MORE_MAIL, OUTPUT_KEY } from './common.js';

export const decisionGuide: Guide = {
  title: 'Ask a person',
  summary: 'Pauses until a reviewer chooses an option.',
  shape: 'diamond',
  fields: {
    title: { label: 'Question' },
    description: { label: 'Details', input: 'prose' },
    assigned_role: {
      label: 'Role that decides',
      help: 'With no role and no named people, anyone in the company may.',
      input: 'role',
    },
    decision_options: { label: 'Options', item: 'option' },
    'decision_options.key': { picker: 'option_key' },
    'decision_options.label': {},
    'decision_options.requires_input': { label: 'Needs a note' },
    expires_in: duration('Deadline'),
    ...FORM_FIELDS,
  },
  more: {
    assigned_to: { label: 'Named people', input: 'person', item: 'person' },
    assigned_roles: { label: 'One person from each of these roles', input: 'role', item: 'role' },
    quorum: { label: 'People who must agree' },
    exclude: {
      label: 'May not decide',
      input: 'person',
      item: 'person',
      suggestions: ['{{run.started_by}}', '{{decision.decided_by}}'],
    },
    fields: { label: 'Form', item: 'field' },
    ...MORE_FORM_FIELDS,
    'fields.writes_to': { label: 'Corrects', input: 'path' },
    'decision_options.veto': { label: 'One vote for it ends the decision' },
    'decision_options.required_fields': { input: 'plain', item: 'field' },
    'decision_options.send': { label: 'Email draft that it sends' },
    context_keys: { label: 'Show the reviewer only', input: 'path', item: 'value' },
    remind_after: duration('Remind after'),
    escalate: { label: 'Escalation' },
    'escalate.after': duration('After'),
    'escalate.to_role': { input: 'role' },
    require_login: { label: 'The reviewer must sign in' },
    output_key: OUTPUT_KEY,
  },
  aliases: { subject: 'title' },
  starter: {
    title: 'Approve {{run.reference}}?',
    decision_options: [
      { key: 'approve', label: 'Approve' },
      { key: 'reject', label: 'Reject' },
    ],
  },
  options_field: 'decision_options',
  gives({ fields, output_key }) {
    const answers = under('fields', textsAt(fields, 'key'));
    const names = ['outcome', 'note', 'decided_by', 'decided_at', 'changed', 'votes', ...answers];
    return [
      'decision_outcome',
      ...under('decision', names),
      ...under(output_key, names),
      ...textsAt(fields, 'writes_to'),
    ];
  },
};

export const assessGuide: Guide = {
  title: 'Ask a model',
  summary: 'A model reads the input and answers. With no model, an admin does.',
  shape: 'hexagon',
  fields: {
    system_prompt: { label: 'Instructions', input: 'prose' },
    output_schema: shapeOfData('What it must answer', 'Each value by its name, with its kind.'),
    output_key: OUTPUT_KEY,
  },
  more: {
    user_prompt: { label: 'Question', input: 'prose' },
    evidence: { label: 'Ask for a quotation behind each value', input: 'plain', item: 'value' },
    input_keys: { label: 'Show the model only', input: 'path', item: 'value' },
    untrusted_keys: { label: 'Also written by outsiders', input: 'path', item: 'value' },
    tools: { input: 'tool', item: 'tool' },
    blueprints: { input: 'blueprint', item: 'blueprint' },
    model: { input: 'model' },
  },
  aliases: { prompt: 'system_prompt' },
  starter: { output_key: 'assessment' },
  gives: ({ output_key, output_schema, evidence }) => [
    ...under(output_key, pathsOfSchema(output_schema)),
    ...(evidence && output_key ? under(evidenceKey(asText(output_key)), ['verified']) : []),
  ],
};

export const sendAndWaitGuide: Guide = {
  title: 'Ask by mail',
  summary: 'Mails an outsider, and pauses until they reply.',
  shape: 'envelope',
  fields: {
    to: { input: 'person', item: 'address', suggestions: ['{{trigger_data.from}}'] },
    ...MAIL_TEXT,
    timeout: duration('Deadline'),
  },
  more: {
    recipient_role: { label: 'To a role', input: 'role' },
    remind_after: duration('Remind after'),
    allowed_senders: { label: 'Others who may answer', item: 'address or domain' },
    ...MORE_MAIL,
  },
  aliases: { title: 'subject', template: 'email_template_slug' },
  starter: { timeout: '3d', output_key: 'reply' },
  exit: 'reply_received',
  gives: ({ output_key = 'driver_notification' }) =>
    under(output_key, ['from', 'from_name', 'subject', 'body', 'full_body', 'attachments']),
};

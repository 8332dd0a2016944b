import type { FieldGuide } from '#bundles/guide';

export const OUTPUT_KEY: FieldGuide = {
  label: 'Keep the answer as',
  help: 'The name under which later steps find it.',
  input: 'plain',
};

export const MAIL_TEXT: Record<string, FieldGuide> = {
  subject: {},
  body: { label: 'Text', help: 'Markdown.', input: 'prose' },
};

export const MORE_MAIL: Record<string, FieldGuide> = {
  email_template_slug: {
    label: 'Email template',
    help: 'In place of the subject and the text.',
    input: 'email_template',
  },
  cc: { label: 'Copy to', input: 'person', item: 'address' },
  from_name: { label: "Sender's name" },
  attach: { help: 'Ids of attachments, or names of artifacts.', item: 'file' },
  thread: { label: "Answer the run's latest mail" },
  output_key: OUTPUT_KEY,
};

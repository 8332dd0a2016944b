import type { Guide } from '../guide.js';

const NAME = { input: 'plain' } as const;
const SLUG = { help: 'Lower-case letters, digits and hyphens.', input: 'plain' } as const;

export const COMPOSITE_GUIDE: Guide = {
  title: 'Several actions',
  summary: 'One after the other. A rejection does not stop the rest.',
  shape: 'stack',
  fields: { actions: { label: 'Actions', item: 'action' } },
  starter: { actions: [] },
};

/** For each kind of file, and for the states and transitions of an automation. */
export const PART_GUIDES: Record<string, Guide> = {
  automation: {
    title: 'Automation',
    fields: {
      name: NAME,
      description: NAME,
      case_reference_prefix: {
        label: 'References begin with',
        help: 'INV gives references such as INV-7. All runs of the company share the count.',
        input: 'plain',
      },
    },
    more: {
      triggers: { item: 'trigger' },
      priority: { help: 'Of its decisions in the queue.' },
      system_prompt: { label: 'Instructions for every model step', input: 'prose' },
      inbound_email_slug: { label: 'Start of its mail address', input: 'plain' },
      slug: { ...SLUG, help: 'With another slug it is a new automation, with new addresses.' },
    },
    aliases: { prompt: 'system_prompt' },
  },
  state: {
    title: 'State',
    fields: { entry_action: { label: 'Action' } },
    more: {
      description: NAME,
      result: { help: 'What a run that ends here gives back to its caller.' },
    },
  },
  transition: {
    title: 'Transition',
    fields: { condition: { label: 'When', choices: { '': 'Always (default)' } } },
    more: {
      priority: { help: 'The lowest is tried first.' },
      name: NAME,
      description: NAME,
    },
  },
  plugin: {
    title: 'Plugin',
    fields: {
      name: NAME,
      version: NAME,
      description: NAME,
      settings_schema: {
        label: 'Settings',
        help: 'Each installation gives its own values. Use them as {{settings.key}}, and a secret as {{secrets.key}}.',
        item: 'setting',
      },
      'settings_schema.key': NAME,
      'settings_schema.label': NAME,
      'settings_schema.type': { label: 'Kind' },
      'settings_schema.default': NAME,
      'settings_schema.required': {},
    },
    more: {
      slug: { ...SLUG, help: 'With another slug it is published as a new plugin.' },
      role_addresses: { label: 'Addresses by role', item: 'address' },
      platform_tools: {
        item: 'tool',
        input: 'plain',
        suggestions: [
          'execute-code',
          'lookup-employees',
          'fetch-briefing',
          'transform-file',
          'create-automation',
        ],
      },
      'requirements.connectors': { input: 'connector', item: 'connector' },
    },
  },
  template: {
    title: 'Email template',
    fields: { subject: {}, body: { help: 'Markdown.', input: 'prose' } },
    more: { slug: SLUG },
    aliases: { title: 'subject' },
  },
  tool: {
    title: 'Data tool',
    fields: {
      name: NAME,
      description: { help: 'A model chooses the tool by this.', input: 'plain' },
      parameters: { item: 'parameter', input: 'plain' },
      source: { input: 'plain' },
    },
    more: { slug: SLUG },
  },
  blueprint: {
    title: 'Artifact blueprint',
    fields: { name: NAME, artifact_type: { label: 'Kind' }, instructions: { input: 'plain' } },
    more: { slug: SLUG },
  },
  skill: {
    title: 'Chat skill',
    fields: {
      name: NAME,
      description: NAME,
      system_prompt: { label: 'Instructions', input: 'plain' },
    },
    more: { slug: SLUG },
    aliases: { prompt: 'system_prompt' },
  },
};

import type { Field } from '#decisions/decision';
import { isJsonObject, type Json, type JsonObject } from '#machine/json';
import { NO_QUORUM } from '#machine/snapshot';
import type { Sent } from '../offline/sent.js';
import { timeoutOf } from '../offline/simulate.js';
import type { Asking, Inputs } from '../offline/world.js';
import type { Choice, Question, Walk } from './views.js';
import { objectOf } from './written.js';

type Asked = Pick<Question, 'title' | 'choices'> & Partial<Question>;

const FAILS = choice('The step fails', { error: 'it failed' });

/** What a part asks of the outside, with each way in which that can end. */
export function questionOf(asking: Asking): Question {
  const { choices, ...asked } = askedBy(asking);
  const silence =
    timeoutOf(asking) === undefined ? [] : [choice('Time runs out', { timeout: true })];
  const { state, type } = asking;
  return { state, type, text: '', schema: null, ...asked, choices: [...choices, ...silence] };
}

function askedBy(asking: Asking): Asked {
  const [sent] = asking.sent.map(sentInWords);
  const call = { title: sent?.title ?? asking.type, text: sent?.text ?? '', start: {} };
  const answers = (label: string): Choice => choice(label, {}, 'output');
  switch (asking.type) {
    case 'request_decision':
      return decisionAsked(asking.input);
    case 'ai_assess': {
      const { form, schema = null } = asking.input;
      return {
        title: 'What does the model answer?',
        // The form's first paragraph speaks of a missing model.
        text: form.description.slice(form.description.indexOf('\n\n')).trim(),
        schema,
        start: schema ? blankOf(schema) : '',
        choices: [answers('The model answers this'), FAILS],
      };
    }
    case 'ai_route':
      return {
        title: 'Which way does the model choose?',
        choices: asking.input.form.options.map(({ key, label }) => choice(label, { route: key })),
      };
    case 'send_and_wait':
      return {
        ...call,
        schema: { type: 'object', properties: { body: { type: 'string', title: 'Reply' } } },
        choices: [choice('They reply', {}, 'reply'), choice('The mail bounces', { bounced: true })],
      };
    case 'wait_for_event':
      return {
        title: `Waits for the signal "${asking.input.key}"`,
        start: {},
        choices: [answers('The signal comes')],
      };
    case 'lookup':
      return {
        title: `What does "${asking.input.tool}" find?`,
        start: [],
        choices: [answers('It finds this'), FAILS],
      };
    default:
      return { ...call, choices: [answers('It answers this'), FAILS] };
  }
}

/** A model that finds nothing answers null. */
function blankOf(schema: JsonObject): Json {
  const types = [schema.type].flat();
  if (isJsonObject(schema.properties)) {
    const required = [schema.required].flat();
    const fields = Object.entries(schema.properties).filter(([key]) => required.includes(key));
    return Object.fromEntries(fields.map(([key, inner]) => [key, blankOf(objectOf(inner))]));
  }
  return types.includes('array') ? [] : types.includes('boolean') ? false : null;
}

function decisionAsked(question: Inputs['request_decision']): Asked {
  const { title, description, options, fields, quorum = 1, assignedRoles = [] } = question;
  const choices = options.map(({ key, label, requires_input }) =>
    choice(label, { outcome: key, ...(requires_input && { note: 'A note' }) }, 'fields'),
  );
  if (quorum > 1 || assignedRoles.length > 1) {
    choices.push(choice('They do not agree', { outcome: NO_QUORUM }));
  }
  const properties = Object.fromEntries(fields.map((field) => [field.key, schemaOfField(field)]));
  const schema = fields.length > 0 ? { type: 'object', properties } : null;
  return { title, text: description, schema, ...(schema && { start: {} }), choices };
}

function schemaOfField({ type, label, options, ...field }: Field): JsonObject {
  const filledIn = field.default ?? field.current;
  return {
    title: label,
    type: type === 'number' || type === 'boolean' ? type : 'string',
    ...(options && { enum: options }),
    ...(filledIn !== undefined && { default: filledIn }),
  };
}

function choice(label: string, answer: JsonObject, takes: Choice['takes'] = null): Choice {
  return { label, answer, takes };
}

const CHANNELS = {
  email: 'Mail',
  in_app: 'Notification',
  sms: 'SMS',
  slack: 'Slack',
  teams: 'Teams',
};

export function sentInWords(sent: Sent): Walk['sent'][number] {
  const { state } = sent;
  if (sent.kind === 'request') {
    return { state, title: `${sent.method} ${sent.url}`, text: sent.body };
  }
  if (sent.kind === 'run') {
    return {
      state,
      title: `A run of "${sent.automation}"`,
      text: JSON.stringify(sent.trigger_data),
    };
  }
  const to = [...sent.to, ...(sent.role === undefined ? [] : [`the role ${sent.role}`])];
  return {
    state,
    title: `${CHANNELS[sent.kind]} to ${to.join(', ') || 'the admins'}`,
    text: [sent.subject, sent.body].filter(Boolean).join('\n\n'),
  };
}

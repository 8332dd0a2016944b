import { z } from 'zod';
import { PRIORITIES } from '#bundles/bundle';
import { type Field, FIELD_TYPES, type Option } from '#decisions/decision';
import type { Question } from '#decisions/decisions';
import { fieldConfig, fieldListSchema, hasDistinctKeys, keySchema } from '#decisions/field-config';
import { durationMs } from '#machine/duration';
import { describeValue, isJsonObject, type Json } from '#machine/json';
import { pathSegments, pickPaths, readPath } from '#machine/paths';
import { RESERVED_NAMES } from '#machine/scope';
import { NO_QUORUM, type Writes } from '#machine/snapshot';
import { hasMarkup, type Renderer } from '#machine/templates/renderer';
import { templateSchema } from '#machine/templates/schema';
import { wholeText } from '#machine/templates/whole-text';
import { LastingFault } from '#platform/errors';
import { type Action, type Place, writeOutput } from './action.js';
import { renderAddresses, requireAddresses } from './addresses.js';
import { commonConfig, evidenceKey, oneOrMany, pathSchema, templateListSchema } from './config.js';
import { durationTemplateSchema, renderDuration, renderTimeout } from './durations.js';
import { decisionGuide } from './guides/asking.js';
import { renderExcluded, renderRole } from './reviewers.js';

const MAX_QUORUM = 100;
const QUORUM_HINT = `expected a whole number from 1 to ${MAX_QUORUM}`;

const optionSchema = z.preprocess(
  (option) => (typeof option === 'string' ? { key: option } : option),
  z.strictObject({
    key: keySchema.refine((key) => key !== NO_QUORUM, `"${NO_QUORUM}" is the engine's own outcome`),
    label: templateSchema.optional(),
    requires_input: z.boolean().default(false),
    required_fields: z.array(keySchema).optional(),

    veto: z.boolean().optional(),
    send: z.strictObject({ artifact: templateSchema.min(1), to: templateListSchema }).optional(),
  }),
);

const fieldSchema = z.strictObject({
  ...fieldConfig,
  type: z.enum(FIELD_TYPES).default('string'),
  writes_to: pathSchema
    .refine((path) => !RESERVED_NAMES.includes(pathSegments(path)[0] ?? 'run'), {
      error: 'expected a path in the context',
    })
    .optional(),
});

const schema = z
  .strictObject({
    ...commonConfig,
    title: templateSchema.optional(),
    subject: templateSchema.optional(),
    description: templateSchema.default(''),
    decision_options: z
      .array(optionSchema)
      .min(1)
      .max(50)
      .refine(hasDistinctKeys, 'a key is used twice'),
    fields: fieldListSchema(fieldSchema),
    assigned_role: templateSchema.optional(),
    assigned_to: templateListSchema.optional(),
    exclude: templateListSchema.default([]),
    context_keys: z.array(pathSchema).optional(),
    priority: z.enum(PRIORITIES).optional(),
    expires_in: durationTemplateSchema.optional(),
    require_login: z.boolean().default(false),
    remind_after: oneOrMany(durationTemplateSchema)
      .refine(({ length }) => length <= 20, 'the limit is 20 reminders')
      .default([]),
    escalate: z
      .strictObject({ after: durationTemplateSchema, to_role: templateSchema.min(1) })
      .optional(),
    quorum: z
      .union([z.int().min(1).max(MAX_QUORUM), templateSchema.refine(hasMarkup)], QUORUM_HINT)
      .default(1),
    assigned_roles: z.array(templateSchema.min(1)).min(1).max(20).optional(),
  })
  .refine(
    ({ assigned_roles, assigned_role, assigned_to }) =>
      !assigned_roles || (assigned_role ?? assigned_to) === undefined,
    {
      path: ['assigned_roles'],
      error: 'give it in place of "assigned_role" and "assigned_to", not beside them',
    },
  )
  .superRefine(({ title, subject, decision_options, fields }, context) => {
    if (title === undefined && subject === undefined) {
      context.addIssue({ code: 'custom', path: ['title'], message: '"title" is required' });
    }
    decision_options.forEach(({ required_fields = [] }, index) => {
      for (const key of required_fields.filter((one) => !fields.some((f) => f.key === one))) {
        const path = ['decision_options', index, 'required_fields'];
        context.addIssue({ code: 'custom', path, message: `there is no field "${key}"` });
      }
    });
  });
type Config = z.infer<typeof schema>;

/** Pauses the run until a person chooses an option. */
export const requestDecision: Action<Config, Question> = {
  schema,
  guide: decisionGuide,
  pace: 'database',
  guardKeys: ['assigned_role', 'assigned_roles', 'assigned_to', 'exclude', 'quorum'],

  describe: (config) => ({
    outcomes: config.decision_options.map(({ key }) => key),
    hasDeadline: config.expires_in !== undefined,
    roles: [
      config.assigned_to ? undefined : config.assigned_role,
      config.assigned_roles,
      config.escalate?.to_role,
    ]
      .flat()
      .filter((role) => role !== undefined),
    warnings: lateFollowUps(config),
  }),

  render(config, place) {
    const { renderer, context } = place;
    const assignedTo =
      config.assigned_to && requireAddresses('assigned_to', config.assigned_to, renderer);
    if (assignedTo?.length === 0) {
      throw new LastingFault('assigned_to names nobody');
    }
    return {
      kind: 'review',
      title: renderer.text(config.title ?? config.subject ?? ''),
      description: renderer.text(config.description),
      options: config.decision_options.map((option) => renderOption(option, renderer)),
      fields: config.fields.map((field) => renderField(field, place)),
      priority: config.priority ?? place.automation.priority,
      assignedRole:
        assignedTo || config.assigned_role === undefined
          ? undefined
          : renderRole('assigned_role', config.assigned_role, renderer),
      assignedRoles: config.assigned_roles?.map((role) =>
        renderRole('assigned_roles', role, renderer),
      ),
      assignedTo,
      excluded: renderExcluded(config.exclude, renderer),
      quorum: renderQuorum(config.quorum, renderer),
      requireLogin: config.require_login,
      remindAfterMs: config.remind_after.map((after) =>
        renderDuration('remind_after', after, renderer),
      ),
      escalation: config.escalate && {
        afterMs: renderDuration('escalate.after', config.escalate.after, renderer),
        role: renderRole('escalate.to_role', config.escalate.to_role, renderer),
      },
      context: config.context_keys
        ? pickPaths(
            context,
            config.context_keys.flatMap((key) => [key, evidenceKey(key)]),
          )
        : context,
      timeoutMs: renderTimeout('expires_in', config.expires_in, place),
    };
  },

  // Anything but an outcome clears these, so an earlier approval is never taken for this one.
  writes: (config, result) => [
    { path: 'decision_outcome', value: result.kind === 'decided' ? result.outcome : undefined },
    ...writeOutput('decision', result),
    ...writeOutput(config.output_key, result),
    // What too few agreed to corrects nothing.
    ...(result.kind === 'decided' && result.outcome !== NO_QUORUM
      ? corrections(config, result.output)
      : []),
  ],

  perform:
    (question, { decisions }, { run }) =>
    async (tx) => ({
      result: { kind: 'wait', for: 'decision' },
      history: await decisions.open(tx, run, question),
    }),
};

function lateFollowUps({ expires_in, remind_after, escalate }: Config): string[] {
  const deadline = durationMs(expires_in ?? '') ?? Infinity;
  return [...remind_after, ...(escalate ? [escalate.after] : [])]
    .filter((after) => (durationMs(after) ?? 0) >= deadline)
    .map(
      (after) =>
        `the reminder or escalation after ${after} never comes: the decision expires first`,
    );
}

function renderOption(
  { key, label = key, send, ...rules }: Config['decision_options'][number],
  renderer: Renderer,
): Option {
  return {
    key,
    label: renderer.text(label),
    ...rules,
    send: send && {
      artifact: renderer.text(send.artifact).trim(),
      to: renderAddresses(send.to, renderer).addresses,
    },
  };
}

function renderQuorum(quorum: number | string, renderer: Renderer): number {
  const text = wholeText(String(quorum), renderer)?.trim() ?? '';
  if (!/^[1-9]\d*$/.test(text) || Number(text) > MAX_QUORUM) {
    throw new LastingFault(`"quorum" is ${describeValue(text)}: ${QUORUM_HINT}`);
  }
  return Number(text);
}

function renderField(field: Config['fields'][number], { renderer, context }: Place): Field {
  const { key, type, required, options, writes_to, show_if } = field;
  const current = writes_to === undefined ? undefined : readPath(context, writes_to);
  return {
    key,
    label: renderer.text(field.label ?? key),
    type,
    required,
    options,
    default: field.default === undefined ? current : renderer.json(field.default),
    writes_to,
    current,
    show_if,
  };
}

function corrections({ fields }: Config, decision: Json | undefined): Writes {
  const values = isJsonObject(decision) && isJsonObject(decision.fields) ? decision.fields : {};
  return fields.flatMap(({ key, writes_to: path }) =>
    path !== undefined && Object.hasOwn(values, key) ? [{ path, value: values[key] }] : [],
  );
}

import { eventually } from '../support/waiting.js';

export const MAIN = 'automations/main.json';

export function asTexts(files) {
  const textOf = (content) =>
    content === null || typeof content === 'string' ? content : JSON.stringify(content, null, 2);
  return Object.fromEntries(
    Object.entries(files).map(([path, content]) => [path, textOf(content)]),
  );
}

/** Installs the bundle, and opens a draft of it. */
export async function installAndOpen(company, files, request = undefined) {
  const automation = await company.install(files, request);
  const draft = await company.admin.ok('POST', '/drafts', { plugin_id: automation.plugin.id });
  return { automation, draft, at: `/drafts/${draft.id}` };
}

/** Saves files on top of whatever version the draft has. */
export async function save(admin, { id }, files) {
  const { version } = await admin.ok('GET', `/drafts/${id}/summary`);
  return admin.ok('PATCH', `/drafts/${id}`, { version, files: asTexts(files) });
}

export async function editMain(admin, draft, change) {
  const main = JSON.parse((await admin.ok('GET', `/drafts/${draft.id}`)).files[MAIN]);
  change(main.workflow_definition, main);
  return save(admin, draft, { [MAIN]: main });
}

/** Has the model give these replies in turn, and the last one from then on. */
export function scriptReplies(model, ...replies) {
  model.requests.length = 0;
  model.answer = async (prompt) => {
    const next = replies.length > 1 ? replies.shift() : replies[0];
    const reply = typeof next === 'function' ? await next(prompt) : next;
    return typeof reply === 'string' || reply.status || reply.body ? reply : JSON.stringify(reply);
  };
}

export function finished(admin, { id }) {
  return eventually('the assistant to finish', async () => {
    const request = await admin.ok('GET', `/assistant-requests/${id}`);
    return request.status !== 'working' && request;
  });
}

export async function askAssistant({ company: { admin }, model }, draft, message, ...replies) {
  scriptReplies(model, ...replies);
  return finished(
    admin,
    await admin.ok('POST', `/drafts/${draft.id}/assistant-requests`, { message }),
  );
}

/** An expense approval as a model would write it. `paidState` is where an approval leads. */
export function expenseFiles(slug, paidState = 'paid') {
  const ask = {
    type: 'request_decision',
    title: 'Pay {{trigger_data.amount}}?',
    decision_options: ['approve', 'reject'],
    assigned_role: 'finance',
  };
  const after = (matches, to_state) => ({
    from_state: 'review',
    to_state,
    condition: { type: 'decision_outcome', matches },
  });
  return {
    [`automations/${slug}.json`]: {
      name: 'Expenses',
      slug,
      trigger_type: 'manual',
      workflow_definition: {
        states: [
          { name: 'review', type: 'initial', entry_action: ask },
          { name: 'paid', type: 'terminal' },
          { name: 'declined', type: 'terminal' },
        ],
        transitions: [after('approve', paidState), after('reject', 'declined')],
      },
    },
    'tests/approved.json': {
      trigger_data: { amount: 80 },
      given: { review: { outcome: 'approve' } },
      expect: { path: ['review', 'paid'] },
    },
  };
}

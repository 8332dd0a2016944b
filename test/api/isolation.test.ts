import { askAssistant } from '../drafts/support.js';
import { send } from '../support/api.js';
import { signedIn } from '../support/browser.js';
import { askFinance, bundleDoing, BY_MAIL, extract } from '../support/bundles.js';
import { Company } from '../support/company.js';
import { sendMail } from '../support/mail.js';
import { useStage } from '../support/stage.js';

const stage = useStage();
const MARK = 'Quillfeather';

/** These take no key. A token in the path is the credential. */
const PUBLIC = [
  '/healthz',
  '/readyz',
  '/api/v1/openapi.json',
  '/api/v1/public-key',
  '/webhooks/automation/{token}',
  '/webhooks/mail/{token}/mime',
  '/webhooks/results/{id}/{signature}',
  '/webhooks/sms/{id}',
  '/webhooks/connectors/{id}',
  '/webhooks/slack/decisions',
  '/auth/connectors/callback',
  '/forms/{token}',
  '/decide/{token}',
  '/decide/{token}/files/{id}',
  '/api/v1/sign-in-options',
  '/api/v1/password-resets',
  '/api/v1/password-resets/confirm',
  '/auth/oidc/start',
  '/auth/oidc/callback',
  '/sign-in/{token}',
];

const SIGN_IN = 'post /api/v1/session';

/** A company with one of everything. Gives its ids, by the word that precedes them in a path. */
async function furnish({ company, model, server, outside }) {
  const subscription = await company.admin.ok('POST', '/event-subscriptions', {
    url: outside.url,
    events: ['run.started'],
  });
  model.answer = () => `{"total":1}<artifact name="${MARK}" type="report">${MARK}</artifact>`;
  const actions = [extract(), askFinance({ title: MARK, assigned_role: undefined })];
  const automation = await company.install(
    bundleDoing(
      { type: 'composite', actions },
      {
        automation: { ...BY_MAIL, name: MARK },
        files: { 'skills/helper.json': { name: MARK, system_prompt: 'Help.' } },
      },
    ),
  );
  const chat = await company.admin.ok(
    'POST',
    `/installations/${automation.installation.id}/skills/helper/chats`,
    { message: MARK },
  );
  const attachments = [{ filename: 'note.txt', content: MARK }];
  await sendMail(server, { to: automation.inbound_email, subject: MARK, attachments });
  const [mail] = await company.mail(automation);
  const { id } = await company.pendingDecision(mail.run_id);
  const decision = await company.admin.ok('GET', `/decisions/${id}`);
  const draft = await company.admin.ok('POST', '/drafts', { name: MARK });
  const request = await askAssistant(stage, draft, MARK, { reply: MARK });
  model.answer = () => 'ready';
  const first = async (path) => (await company.admin.all(path))[0].id;
  return {
    companies: company.id,
    users: company.admin.id,
    'api-keys': await first(`/users/${company.admin.id}/api-keys`),
    plugins: automation.plugin.id,
    installations: automation.installation.id,
    automations: automation.id,
    runs: mail.run_id,
    decisions: id,
    artifacts: decision.artifacts[0].id,
    attachments: decision.attachments[0].id,
    notifications: await first('/notifications'),
    mail: mail.id,
    models: (
      await company.admin.ok('POST', '/models', { name: MARK, model: 'small', url: outside.url })
    ).id,
    'mcp-servers': (
      await company.admin.ok('POST', '/mcp-servers', { name: 'crm', url: outside.url })
    ).id,
    'saved-views': (await company.admin.ok('POST', '/saved-views', { name: MARK, filters: {} })).id,
    backtests: (
      await company.admin.ok('POST', `/installations/${automation.installation.id}/backtests`, {
        revision: 1,
      })
    ).id,
    // Each company has its own under the same slugs, so only an unknown one is a 404.
    connectors: 'ledger',
    'connector-events': (
      await company.admin.ok('POST', '/connectors/generic/events', { event_type: MARK })
    ).id,
    drafts: draft.id,
    'assistant-requests': request.id,
    skills: 'helper',
    chats: chat.id,
    downloads: chat.parts.at(-1).artifact.id,
    files: 'vendor_list',
    tools: 'vendor_search',
    'event-subscriptions': subscription.id,
    'event-deliveries': await first(`/event-subscriptions/${subscription.id}/deliveries`),
  };
}

/** Every operation of the OpenAPI document, aimed at those ids, with a body that is valid. */
async function callsOn(ids) {
  const bodies = {
    'post /companies': { name: 'Another' },
    'post /companies/{id}/users': { email: 'intruder@elsewhere.example' },
    'patch /users/{id}': { active: false },
    'patch /session': { company_id: ids.companies },
    'post /installations': { plugin_id: ids.plugins },
    'post /installations/{id}/signals': { key: 'a' },
    'put /companies/{id}/token-cap': { monthly_tokens: 0 },
    'post /installations/{id}/store': { operation: 'get', key: 'a' },
    'put /installations/{id}/store': { entries: [] },
    'post /artifacts/{id}/versions': { content: 'Mine' },
    'post /artifacts/{id}/send': { to: 'intruder@elsewhere.example' },
    'post /decisions/{id}/reassign': { to: 'intruder@elsewhere.example' },
    'post /decisions/{id}/comments': { body: 'Hello' },
    'post /installations/{id}/backtests': { revision: 1 },
    'post /installations/{id}/skills/{slug}/chats': { message: 'Hello' },
    'post /chats/{id}/messages': { message: 'Hello' },
    'post /drafts': { copy_of: ids.drafts },
    'patch /drafts/{id}': { version: 1, files: { 'plugin.json': null } },
    'post /drafts/{id}/publish': { version: 1 },
    'post /drafts/{id}/backtests': { installation_id: ids.installations },
    'post /drafts/{id}/prompt-trials': { automation: 'main', state: 'a', run_ids: [ids.runs] },
    'post /drafts/{id}/assistant-requests': { message: 'Hello' },
    'patch /automations/{id}': { status: 'paused' },
    'post /decisions/{id}/resolve': { option: 'approve' },
  };
  const { paths } = await stage.server.as().ok('GET', '/openapi.json');
  const query = `?run_id=${ids.runs}&automation_id=${ids.automations}`;
  const withIds = (path) =>
    path.replace(/([\w-]+)\/\{\w+\}/g, (_match, kind) => {
      expect(ids).toHaveProperty(kind);
      return `${kind}/${ids[kind]}`;
    });
  return Object.entries(paths)
    .filter(([path]) => !PUBLIC.includes(path))
    .flatMap(([path, operations]) =>
      Object.keys(operations)
        .filter((method) => `${method} ${path}` !== SIGN_IN)
        .map((method) => {
          const name = `${method} ${path.replace('/api/v1', '')}`;
          const body = method === 'get' ? undefined : (bodies[name] ?? {});
          const call = (key, search = query, headers = {}) =>
            send(method.toUpperCase(), stage.server.url + withIds(path) + search, body, {
              ...(key && { authorization: `Bearer ${key}` }),
              ...headers,
            });
          return {
            name,
            call,
            namesAnObject:
              path.includes('{') || ['post /installations', 'post /drafts'].includes(name),
          };
        }),
    );
}

function everythingOf({ admin, id }) {
  const lists = [
    '/runs',
    '/decisions',
    '/installations',
    '/notifications',
    '/chats',
    '/drafts',
    '/audit-log',
    '/event-subscriptions',
    `/companies/${id}/users`,
  ];
  return Promise.all(lists.map((path) => admin.all(path)));
}

test("every route gives nothing for another company's ids, a wrong key or none", async () => {
  const ids = await furnish(stage);
  const stranger = (await Company.create(stage.server)).admin;
  const before = await everythingOf(stage.company);
  const calls = await callsOn(ids);
  expect(calls.length).toBeGreaterThan(40);

  for (const { name, call, namesAnObject } of calls) {
    expect([name, (await call()).status, (await call('cs_wrong')).status]).toEqual([
      name,
      401,
      401,
    ]);
    for (const answer of [await call(stranger.key), await call(stranger.key, '')]) {
      expect([name, answer.status]).toEqual([name, namesAnObject ? 404 : answer.status]);
      expect(answer.status).toBeLessThan(500);
      for (const secret of [MARK, ...Object.values(ids)]) {
        expect(`${name} ${JSON.stringify({ ...answer.body, instance: '' })}`).not.toContain(secret);
      }
    }
  }

  expect(await everythingOf(stage.company)).toEqual(before);
});

test('a session gives nothing of another company either, and changes nothing without its CSRF token', async () => {
  const ids = await furnish(stage);
  const browser = await signedIn(stage, (await Company.create(stage.server)).admin);
  const cookie = browser.cookieHeader;

  for (const { name, call, namesAnObject } of await callsOn(ids)) {
    if (!name.startsWith('get ')) {
      expect((await call(undefined, '', { cookie })).body.detail).toContain('X-CSRF-Token');
    }
    if (namesAnObject || name === 'patch /session') {
      const { status } = await call(undefined, '', { cookie, 'x-csrf-token': browser.csrfToken });
      expect([name, status]).toEqual([name, 404]);
    }
  }
});

test('the same calls do reach those objects for their owner', async () => {
  const calls = await callsOn(await furnish(stage));
  const names = ['/runs/{id}/graph', '/runs/{id}/mail', '/artifacts/{id}/parsed', '/dashboard'];
  expect(calls.map(({ name }) => name)).toEqual(
    expect.arrayContaining(names.map((path) => `get ${path}`)),
  );

  for (const { name, call } of calls.filter((one) => one.name.match(/^get .*\{/))) {
    expect([name, (await call(stage.company.admin.key)).status]).toEqual([
      name,
      name.endsWith('/receipt') ? 409 : 200,
    ]);
  }
});

import { send } from '../support/api.js';
import { askFinance, exampleBundle } from '../support/bundles.js';
import { longTest } from '../support/long.js';
import { callingTools } from '../support/outside.js';
import { useStage } from '../support/stage.js';
import {
  ask,
  callsIn,
  chatBundle,
  installChat,
  keyOf,
  LOOK_UP,
  script,
  sentTo,
} from './support.js';

const stage = useStage();

describe('the tools', () => {
  test('write to the store only for an admin who may manage, and show no secret', async () => {
    const { company, model } = stage;
    const plugin = { platform_tools: [{ slug: 'execute-code', writable: true }] };
    const { at, path } = await installChat(company, chatBundle({ plugin }), {
      secrets: { erp: 'walnut-lantern' },
      vendor: { token: 'walnut-lantern' },
    });
    const write = callingTools(['execute_code', { code: 'vendors_set("V2", 5)' }]);
    const keys = async () => (await company.admin.all(`${at}/store`)).map(({ key }) => key);

    script(model, write, LOOK_UP, 'Done.');
    const answer = await ask(company.finance, path, 'Is it walnut-lantern?');
    expect(callsIn(answer)).toMatchObject([
      { status: 'failed' },
      { result: { token: '[secret]' } },
    ]);
    expect(JSON.stringify([answer, model.requests])).not.toContain('walnut-lantern');
    script(model, 'Done.');
    await ask(await keyOf(stage.server, company.admin, ['read', 'run']), path);
    expect(JSON.stringify(sentTo(model).tools)).not.toContain('vendors_set');
    expect(await keys()).toEqual(['vendor:V1']);

    script(model, write, 'Done.');
    await ask(company.admin, path);
    expect(await keys()).toEqual(['vendor:V1', 'vendor:V2']);
    expect(JSON.stringify(await company.admin.all('/audit-log'))).toContain('vendor:V2');
  });

  test("reach only the person's own files and decisions, and decide nothing", async () => {
    const { company, model } = stage;
    const plugin = {
      platform_tools: ['transform-file', 'fetch-briefing'],
      settings_schema: [{ key: 'wages', label: 'Wages', type: 'file' }],
    };
    const chat = await installChat(company, chatBundle({ plugin, action: askFinance() }));
    await company.admin.ok('PUT', `${chat.at}/files/wages?filename=a.csv`, 'name,wage\nNoor,10');
    const form = new FormData();
    form.set('file', new Blob(['Bill of lading']), 'bill.txt');
    const { body } = await send('POST', chat.webhook_url, form);
    const pending = await company.pendingDecision(body.run_id);
    const { attachments } = await company.finance.ok('GET', `/decisions/${pending.id}`);
    async function outcomesFor(person) {
      const calls = callingTools(
        ['transform_file', { attachment_id: attachments[0].id, format: 'text' }],
        ['transform_file', { setting_key: 'wages', format: 'json' }],
        ['fetch_briefing', {}],
        ['resolve_decision', { id: pending.id, option: 'approve' }],
      );
      script(model, calls, 'Done.');
      return callsIn(await ask(person, chat.path)).map(({ status, result }) => result ?? status);
    }

    expect(await outcomesFor(company.finance)).toMatchObject([
      'Bill of lading',
      'failed',
      { open_decisions: [{ id: pending.id }] },
      'refused',
    ]);
    expect(await outcomesFor(await company.addUser('olga'))).toEqual([
      'failed',
      'failed',
      { open_decisions: [], recent_runs: [] },
      'refused',
    ]);
    expect((await outcomesFor(company.admin))[1]).toEqual([{ name: 'Noor', wage: 10 }]);
    expect(await outcomesFor(await keyOf(stage.server, company.admin, ['run']))).toEqual([
      ...Array(3).fill('failed'),
      'refused',
    ]);
    script(
      model,
      callingTools(['transform_file', { setting_key: 'wages', format: 'xlsx' }]),
      'Done.',
    );
    expect(callsIn(await ask(company.admin, chat.path))[0].error).toMatch(
      /write a spreadsheet artifact/,
    );
    expect((await company.pendingDecision(body.run_id)).id).toBe(pending.id);
  });

  longTest('of the invoice bundle work with no connector', async () => {
    const { company, model } = stage;
    const { installation } = await company.install(await exampleBundle('invoice-approval'));
    const code = 'Date.parse("2027-03-01") + payment_terms("net 14").first["days"]';
    const calls = callingTools(
      ['execute_code', { code: `(${code}).to_s` }],
      ['search_docs', { query: 'When must a controller approve?' }],
      ['lookup_employees', { role: 'finance', name: '' }],
    );
    script(model, calls, 'Done.');
    const path = `/installations/${installation.id}/skills/invoice-help/chats`;
    const [due, passages, people] = callsIn(await ask(company.finance, path));
    expect(due.result).toBe('2027-03-15');
    expect(passages.result[0].text).toContain('second_approval_from');
    expect(people.result).toMatchObject([{ name: 'finn' }]);
  });

  test("search the installed revision's docs by any word of a question", async () => {
    const { company, model } = stage;
    const rules = (days) =>
      `# Buying\n\nAn order needs a vendor.\n## Orders\nEach order has a number. Order early.\n` +
      `## Returns\nDamaged goods go back within ${days} days.\n# IT\nUp to 5,000 EUR, net30/net60. 海外出張は承認が必要です。`;
    const files = chatBundle({ files: { 'docs/rules.md': rules(14) } });
    const { at, path } = await installChat(company, files);
    async function search(query) {
      script(model, callingTools(['search_docs', { query }]), 'Done.');
      return callsIn(await ask(company.finance, path))[0].result;
    }

    const found = await search('How long do I have for returning an order that arrived damaged?');
    expect(found.map(({ heading }) => heading)).toEqual([
      'Buying > Returns',
      'Buying > Orders',
      'Buying',
    ]);
    expect(sentTo(model).messages.at(-1).content).toMatch(/<untrusted-\w+>[^]*14 days/);
    expect(await search("the & | ! ':* \\ (zebra http://a.example/b?c='d'&e")).toEqual([]);

    for (const query of ['IT', '5000', 'net30', '出張']) {
      expect(await search(query)).toMatchObject([{ heading: 'IT' }]);
    }

    await company.upload({ ...files, 'docs/rules.md': rules(30) });
    await company.admin.ok('PATCH', at, { revision: 2 });
    expect(await search('returns')).toMatchObject([{ text: expect.stringContaining('30 days') }]);
  });
});

import { hashOf } from '#audit/canonical';
import { verifyRecord } from '#audit/verify';
import { askFinance, bundleDoing, bundleOf, outcome } from '../support/bundles.js';
import { useStage } from '../support/stage.js';
import { actingOn, ask, goAway } from '../support/voting.js';

const stage = useStage();

const TOTAL = [{ key: 'total', type: 'number', writes_to: 'trigger_data.total' }];

const add = (name, ...roles) => stage.company.addUser(name, { roles });

test('a quorum takes different people, and the run sees every vote', async () => {
  const { company } = stage;
  const [cleo, omar] = [await add('cleo', 'finance'), await add('omar', 'finance')];
  const decision = await ask(company, { quorum: 2 });

  expect(await decision.cast(company.finance, 'approve')).toBe('pending');
  expect(await decision.cast(company.finance, 'approve')).toBe(409);
  expect(await decision.cast(cleo, 'reject')).toBe('pending');
  expect(await decision.cast(omar, 'approve', { note: 'Checked' })).toBe('resolved');
  const { state, context } = await decision.ended();
  expect([state, context.decision.votes.map(({ by, option }) => `${by} ${option}`)]).toEqual([
    'paid',
    [`${company.finance.email} approve`, `${cleo.email} reject`, `${omar.email} approve`],
  ]);
});

test('a veto ends it at one vote; a split ends in no_quorum, which no fallback takes', async () => {
  const { company } = stage;
  const cleo = await add('cleo', 'finance');
  const vetoed = await ask(company, {
    quorum: 2,
    decision_options: ['approve', { key: 'reject', veto: true }],
  });
  expect(await vetoed.cast(cleo, 'reject')).toBe('resolved');
  expect((await vetoed.ended()).state).toBe('closed');

  const split = await ask(
    company,
    {},
    {},
    bundleOf({
      states: { review: askFinance({ quorum: 2 }), paid: null },
      transitions: [['review', 'paid', 'fallback']],
    }),
  );
  await split.vote(company.finance, 'approve');
  expect((await split.vote(cleo, 'reject')).body.outcome).toBe('no_quorum');
  expect(await split.ended()).toMatchObject({ status: 'failed', state: 'review' });
});

test('several roles each need a different person', async () => {
  const { company } = stage;
  const [both, outsider] = [await add('bo', 'finance', 'legal'), await add('otto')];
  const decision = await ask(company, {
    assigned_role: undefined,
    assigned_roles: ['finance', 'legal'],
  });

  expect([
    await decision.cast(outsider, 'approve'),
    await decision.cast(both, 'approve'),
    await decision.cast(both, 'approve'),
  ]).toEqual([403, 'pending', 409]);
  expect((await decision.vote(company.finance, 'approve')).body.outcome).toBe('approve');
});

test('a correction voids the earlier vote, tells that voter, and is what the next approves', async () => {
  const { company, relay } = stage;
  const cleo = await add('cleo', 'finance');
  const decision = await ask(company, { quorum: 2, fields: TOTAL }, { total: 1200 });
  await decision.vote(company.finance, 'approve');

  expect(await decision.cast(cleo, 'approve', { fields: { total: 12_000 } })).toBe('pending');
  await relay.received(company.finance.email, 'Your vote is void');
  expect(await decision.read(company.finance)).toMatchObject({
    can_decide: true,
    votes: [{ void: true }, { void: false }],
    fields: [{ default: 12_000 }],
    context: { trigger_data: { total: 12_000 } },
    corrections: [{ field: 'total', from: 1200, to: 12_000, by: cleo.email }],
  });
  expect(await decision.cast(company.finance, 'approve', { revision: decision.revision })).toBe(
    409,
  );
  expect(await decision.cast(company.finance, 'approve', { fields: { total: '12000' } })).toBe(
    'resolved',
  );
  expect((await decision.ended()).context).toMatchObject({
    trigger_data: { total: 12_000 },
    decision: { changed: ['total'], votes: [{ by: cleo.email }, {}] },
  });
});

test('a field that one voter empties is no change when the next leaves it so', async () => {
  const { company } = stage;
  const cleo = await add('cleo', 'finance');
  const decision = await ask(company, { quorum: 2, fields: TOTAL }, { total: 1200 });
  await decision.vote(company.finance, 'approve', { fields: { total: null } });

  expect(await decision.cast(cleo, 'approve')).toBe('resolved');
  expect((await decision.ended()).context.trigger_data.total).toBeNull();
});

test('the next decision can exclude all who voted, also through a delegate or in vain', async () => {
  const { company } = stage;
  const [cleo, deputy, omar] = [
    await add('cleo', 'finance'),
    await add('dana'),
    await add('omar', 'finance'),
  ];
  await goAway(cleo, deputy);
  const first = await ask(
    company,
    {},
    {},
    bundleOf({
      states: {
        first: askFinance({ quorum: 2, fields: TOTAL }),
        second: askFinance({ assigned_role: undefined, exclude: '{{decision.decided_by}}' }),
        paid: null,
      },
      transitions: [
        ['first', 'second', outcome('approve')],
        ['second', 'paid'],
      ],
    }),
  );
  const ines = await add('ines', 'finance');
  await first.vote(ines, 'approve');
  await first.vote(deputy, 'approve', { fields: { total: 2 } });
  expect(await first.cast(cleo, 'approve')).toBe(409);
  await first.vote(company.finance, 'approve');

  const second = actingOn(company, await company.pendingDecision(first.run_id));
  const results = [];
  for (const person of [ines, cleo, deputy, company.finance, omar]) {
    results.push(await second.cast(person, 'approve'));
  }
  expect(results).toEqual([403, 403, 403, 403, 'resolved']);
});

test('the admins are told when a role has no holder, or the last who could vote loses the right', async () => {
  const { company, relay } = stage;
  const { admin } = company;
  const cleo = await add('cleo', 'finance', 'tax');
  const unheld = await ask(company, {
    assigned_role: undefined,
    assigned_roles: ['finance', 'cfo'],
  });
  await relay.received(admin.email, `Too few may decide on ${unheld.run_reference}`);

  const lone = await ask(company, { assigned_role: 'tax' });
  await admin.ok('PATCH', `/users/${cleo.id}`, { active: false });
  const { text } = await relay.received(admin.email, `Nobody may decide on ${lone.run_reference}`);
  expect([text.includes(cleo.email), text.includes(unheld.run_reference)]).toEqual([true, false]);
  expect((await lone.read()).status).toBe('pending');
});

test('a field is required and kept only where its show_if holds', async () => {
  const { company } = stage;
  const fields = [
    ...TOTAL,
    {
      key: 'reason',
      required: true,
      show_if: { field: 'trigger_data.total', operator: 'gt', value: 1000 },
    },
  ];
  const decision = await ask(company, { fields, context_keys: [] }, { total: 1200 });

  expect(await decision.cast(company.finance, 'approve')).toBe(422);
  expect(
    (await decision.post(company.finance, 'form', { fields: { total: 5 } })).body.shown,
  ).toEqual(['total']);
  expect(
    (await decision.vote(company.finance, 'approve', { fields: { total: 5, reason: 'Hidden' } }))
      .body.answers,
  ).toEqual({ total: 5 });
});

test('an option sends the draft as it was edited, once; an edit voids earlier votes', async () => {
  const { company, relay } = stage;
  const cleo = await add('cleo', 'finance');
  const to = `vera@${company.domain}`;
  const actions = [
    {
      type: 'artifact',
      name: 'Answer',
      artifact_type: 'email_draft',
      content: 'Subject: Our answer\n\nNo.',
    },
    askFinance({
      quorum: 2,
      decision_options: [
        { key: 'approve', send: { artifact: 'Answer', to: '{{trigger_data.to}}' } },
      ],
    }),
  ];
  const decision = await ask(company, {}, { to }, bundleDoing({ type: 'composite', actions }));
  const [draft] = (await decision.read()).artifacts;
  await decision.vote(company.finance, 'approve');
  await cleo.ok('POST', `/artifacts/${draft.id}/versions`, {
    content: 'Subject: Our answer\n\nYes.',
  });

  expect(await decision.cast(cleo, 'approve')).toBe('pending');
  expect(await decision.cast(company.finance, 'approve')).toBe('resolved');
  expect((await relay.received(to, 'Our answer')).text).toContain('Yes.');
  expect((await cleo.post(`/artifacts/${draft.id}/send`, { to })).status).toBe(409);
});

test('a draft that is missing is not passed off as sent', async () => {
  const { company } = stage;
  const decision = await ask(company, {
    decision_options: [{ key: 'approve', send: { artifact: 'Answer', to: 'vera@vendor.example' } }],
  });
  await decision.vote(company.finance, 'approve');

  expect((await company.finance.all('/notifications'))[0].body).toContain('was not sent');
});

test('reminders go to those who have not voted, and an escalation lets another role decide', async () => {
  const { company, relay } = stage;
  const [cleo, chief] = [await add('cleo', 'finance'), await add('carla', 'chief')];
  const early = await ask(company, { escalate: { after: '1h', to_role: 'chief' } });
  const decision = await ask(company, {
    quorum: 2,
    remind_after: ['2s'],
    escalate: { after: '2.5s', to_role: 'chief' },
  });
  await decision.vote(company.finance, 'approve');
  await decision.post(cleo, 'claim');

  await relay.received(cleo.email, 'Reminder: Pay it?');
  await relay.received(chief.email, 'Escalated: Pay it?');
  expect((await company.event(decision.run_id, 'decision_reminded')).data.to).toEqual([cleo.email]);
  expect((await decision.read()).status).toBe('pending');
  expect([await early.cast(chief, 'approve'), await decision.cast(chief, 'approve')]).toEqual([
    403,
    'resolved',
  ]);
});

test('a receipt says who decided on seeing what, and shows any change', async () => {
  const { company, server } = stage;
  const decision = await ask(
    company,
    { fields: TOTAL },
    { total: 1200, encodedContextFiles: [{ fileName: 'a.txt', data: btoa('abc') }] },
  );
  expect((await company.admin.get(`${decision.path}/receipt`)).status).toBe(409);
  const { title, description, options, fields, context } = await decision.read(company.finance);
  await decision.vote(company.finance, 'approve', { fields: { total: 1100 } });

  const receipt = await company.finance.ok('GET', `${decision.path}/receipt`);
  expect(receipt).toMatchObject({
    outcome: 'approve',
    decided_by: company.finance.email,
    fields: { total: 1100 },
    votes: [
      {
        credential: { kind: 'api_key', issued_by: 'operator' },
        shown: {
          question_sha256: hashOf({ title, description, options, fields }),
          context_sha256: hashOf(context),
          attachments: [
            { sha256: 'ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad' },
          ],
        },
      },
    ],
  });
  const { public_key } = await server.as().ok('GET', '/public-key');
  expect([
    verifyRecord(receipt, public_key),
    verifyRecord({ ...receipt, outcome: 'reject' }, public_key),
  ]).toEqual([true, false]);
  const entries = await company.admin.all(`/audit-log?subject=${decision.id}`);
  expect(entries.map(({ type }) => type)).toEqual([
    'decision.resolved',
    'decision.voted',
    'decision.corrected',
    'decision.requested',
  ]);
  expect(entries[0]).toMatchObject(receipt.audit_entry);
  expect((await (await add('otto')).get(`${decision.path}/receipt`)).status).toBe(403);
});

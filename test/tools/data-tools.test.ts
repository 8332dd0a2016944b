import { askFinance, bundleDoing, extract, toolFiles } from '../support/bundles.js';
import { callingTools, promptOf } from '../support/outside.js';
import { useStage } from '../support/stage.js';

const stage = useStage();

const CLEAN = 'Vendor No,Vendor Name,Limit\n00123,Müller GmbH,1200.5\n00124,Müller & Söhne,80\n';
const ROWS = [
  { vendor_no: '00123', vendor_name: 'Müller GmbH', limit: 1200.5 },
  { vendor_no: '00124', vendor_name: 'Müller & Söhne', limit: 80 },
];

function bundle(action = null) {
  return bundleDoing(action, {
    plugin: {
      settings_schema: [
        { key: 'list', type: 'file', accept: ['csv', 'xlsx'], max_rows: 3, required: true },
      ],
      platform_tools: ['lookup_employees', 'fetch-briefing', 'transform-file'],
    },
    files: toolFiles({
      vendors: [
        'file_upload',
        { setting_key: 'list' },
        [
          { name: 'name', column: 'vendorName' },
          { name: 'vendor_no', match: 'exact' },
        ],
      ],
      records: [
        'data_store',
        { key_prefix: 'records:', single_key_template: 'records:{{id}}' },
        [{ name: 'id' }],
      ],
      codes: ['static', { data: [{ code: 'A' }, { code: 'B' }] }, [{ name: 'code' }]],
    }),
  });
}

async function install(action) {
  const automation = await stage.company.install(bundle(action));
  const path = `/installations/${automation.installation.id}`;
  const { admin } = stage.company;
  return {
    ...automation,
    path,
    upload: (content) =>
      admin.request('PUT', `${path}/files/list?filename=vendors.csv`, Buffer.from(content)),
    call: (slug, args) => admin.post(`${path}/tools/${slug}`, { arguments: args }),
    result: async (slug, args) =>
      (await admin.ok('POST', `${path}/tools/${slug}`, { arguments: args })).result,
  };
}

test.each([
  ['clean', CLEAN],
  [
    'with semicolons, decimal commas, a title and empty rows, in windows-1252',
    Buffer.from(
      'Vendors 2027;;\r\n\r\nVENDOR NO;vendor name;LIMIT\r\n00123;Müller GmbH;1200,50\r\n;;\r\n00124;Müller & Söhne;80\r\n',
      'latin1',
    ),
  ],
  ['in UTF-16 with tabs', Buffer.from(`\uFEFF${CLEAN.replaceAll(',', '\t')}`, 'utf16le')],
])('a table %s gives the same rows', async (_how, content) => {
  const plugin = await install();

  expect((await plugin.upload(content)).body).toMatchObject({
    rows: 2,
    columns: ['vendor_no', 'vendor_name', 'limit'],
  });
  expect(await plugin.result('vendors')).toEqual(ROWS);
});

test('an upload that is refused names the cause, and the earlier file stays', async () => {
  const plugin = await install();
  expect(plugin.installation.warnings.join()).toContain('No file has been uploaded');
  expect((await plugin.call('vendors')).body.detail).toContain('no file has been uploaded');
  await plugin.upload(CLEAN);

  expect((await plugin.upload(`${CLEAN}1,a,1\n2,b,2\n`)).body).toMatchObject({
    status: 422,
    detail: expect.stringContaining('limit of 3'),
  });
  expect((await plugin.upload('%PDF-1.7')).body.detail).toContain('csv, xlsx');
  expect(await plugin.result('vendors')).toEqual(ROWS);
  expect((await plugin.upload('Name,Town\nAsh,York\n')).body.warnings.join()).toContain(
    '"vendorName"',
  );
  expect((await plugin.call('vendors', { name: 'Ash' })).body.detail).toContain('no column');
});

test('arguments filter by a part in any case, or exactly', async () => {
  const plugin = await install();
  await plugin.upload(CLEAN);

  expect(await plugin.result('vendors', { name: 'MÜLLER g' })).toEqual([ROWS[0]]);
  expect(await plugin.result('vendors', { vendor_no: '0012' })).toEqual([]);
  expect(await plugin.result('codes', { code: 'b' })).toEqual([{ code: 'B' }]);
  expect((await plugin.call('vendors', { nmae: 'x' })).status).toBe(422);
  expect((await plugin.call('other')).status).toBe(404);
  expect((await stage.company.finance.post(`${plugin.path}/tools/codes`, {})).status).toBe(403);
});

test('an admin loads and reads the store, and its tool gives one record or all', async () => {
  const { admin } = stage.company;
  const plugin = await install();
  const entries = [
    { key: 'other', value: 1 },
    { key: 'records:10', value: { name: 'Ash' } },
    { key: 'records:11', value: { name: 'Elm' }, ttl: '1h' },
  ];
  const tooLarge = { key: 'records:12', value: 'x'.repeat(70_000) };

  expect(
    (await admin.request('PUT', `${plugin.path}/store`, { entries: [...entries, tooLarge] }))
      .status,
  ).toBe(422);
  expect(await admin.all(`${plugin.path}/store`)).toEqual([]);
  await admin.ok('PUT', `${plugin.path}/store`, { entries });
  expect(await admin.ok('GET', `${plugin.path}/store?prefix=records:&limit=1`)).toEqual({
    items: [{ ...entries[1], expires_at: null }],
    next_cursor: 'records:10',
  });
  expect(
    await admin.ok('POST', `${plugin.path}/store`, { operation: 'increment', key: 'other' }),
  ).toEqual({ value: 2, existed: true });
  expect(await plugin.result('records', { id: 10 })).toEqual({ name: 'Ash' });
  expect(await plugin.result('records', { id: 'records:10' })).toEqual({ name: 'Ash' });
  expect(await plugin.result('records', { id: '1' })).toBeNull();
  expect(await plugin.result('records')).toMatchObject([{ name: 'Ash' }, { name: 'Elm' }]);
});

test('a lookup gives rows, count and first, and an empty argument matches nothing', async () => {
  const { company } = stage;
  const plugin = await install({
    type: 'lookup',
    tool: 'vendors',
    arguments: { name: '{{trigger_data.name}}' },
    output_key: 'found',
  });
  await plugin.upload(CLEAN);
  const found = async (name) =>
    (await company.ended(await company.trigger(plugin, { name }))).context.found;

  expect(await found('müller')).toEqual({ rows: ROWS, count: 2, first: ROWS[0] });
  for (const name of [undefined, '', ' ']) {
    expect(await found(name)).toEqual({ rows: [], count: 0, first: null });
  }
});

test('the model calls only the listed tools, and gets their results as untrusted data', async () => {
  const { company, model } = stage;
  const plugin = await install(extract({ tools: ['vendors'] }));
  await plugin.upload(CLEAN);
  model.answer = () =>
    model.requests.length === 1
      ? callingTools(
          ['vendors', { name: 'gmbh', vendor_no: '' }],
          ['codes', {}],
          ['vendors', { wrong: 1 }],
        )
      : '{"total": 1}';
  const run = await company.ended(await company.trigger(plugin));

  expect(run.status).toBe('completed');
  expect(model.requests[0].json.tools.map((tool) => tool.function.name)).toEqual(['vendors']);
  expect(model.requests[1].json.messages.slice(-3).map(({ content }) => content)).toEqual([
    expect.stringMatching(/untrusted[^]*Müller GmbH/),
    expect.stringContaining('no such tool'),
    expect.stringContaining('no parameter'),
  ]);
});

test('a model that never stops calling tools ends in an error', async () => {
  const { company, model } = stage;
  model.answer = () => callingTools(['codes', {}]);
  const run = await company.ended(
    await company.trigger(await install(extract({ tools: ['codes'] }))),
  );

  expect(run.error).toContain('8 rounds');
  expect(promptOf(model.requests.at(-1))).toContain('Answer now');
});

test("the platform tools give the company's people, the caller's work and a file in another form", async () => {
  const { company } = stage;
  const plugin = await install(askFinance({ assigned_role: undefined }));
  const id = await company.trigger(plugin, {
    encodedContextFiles: [{ fileName: 'list.csv', data: Buffer.from(CLEAN).toString('base64') }],
  });
  const { context, id: decisionId } = await company.pendingDecision(id);
  const attachment_id = context.trigger_data.attachments[0].id;

  expect(await plugin.result('lookup-employees', { role: 'Finance' })).toEqual([
    { name: 'finn', email: company.finance.email, roles: ['finance'] },
  ]);
  expect(await plugin.result('fetch-briefing')).toMatchObject({
    open_decisions: [{ id: decisionId }],
    recent_runs: [{ id }],
  });
  expect(await plugin.result('transform-file', { attachment_id, format: 'json' })).toEqual(ROWS);
  const { data } = await plugin.result('transform-file', { attachment_id, format: 'xlsx' });
  await plugin.upload(Buffer.from(data, 'base64'));
  expect(await plugin.result('vendors')).toEqual(ROWS);

  const prying = await install({
    type: 'lookup',
    tool: 'transform-file',
    arguments: { attachment_id, format: 'text' },
  });
  expect((await company.ended(await company.trigger(prying))).error).toContain(
    'no such attachment',
  );
});

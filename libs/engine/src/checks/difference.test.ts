import { differenceOf } from './difference.js';

const FILE = 'automations/main.json';

function changeAfter(edit, file = FILE) {
  const automation = {
    slug: 'main',
    workflow_definition: {
      states: [
        {
          name: 'sum',
          type: 'initial',
          entry_action: { type: 'set', expressions: { total: '1', large: 'total > 0' } },
        },
        { name: 'review', entry_action: { type: 'request_decision', assigned_role: 'finance' } },
        { name: 'pay', type: 'terminal' },
      ],
      transitions: [
        {
          from_state: 'sum',
          to_state: 'review',
          condition: { type: 'expression', expression: 'large' },
        },
        { from_state: 'sum', to_state: 'pay' },
      ],
    },
  };
  const before = { [FILE]: JSON.stringify(automation) };
  edit(automation.workflow_definition);
  const { change, points } = differenceOf({
    before,
    after: { [file]: JSON.stringify(automation, null, 1) },
  }).files.find(({ path }) => path === file);
  return [
    change,
    ...points.map(({ text, concerns_decision }) => (concerns_decision ? `! ${text}` : text)),
  ];
}

test('only layout and positions count as rearranging', () => {
  expect(changeAfter(({ states }) => (states[0].position = { x: 1, y: 1 }))).toEqual([
    'rearranged',
  ]);
  expect(
    changeAfter(
      ({ states }) => (states[0].entry_action.expressions = { large: 'total > 0', total: '1' }),
    ),
  ).toEqual(['changed', '! The state "sum" changes in "Computed values".']);
});

test.each([
  [
    ({ transitions }) => (transitions[1].priority = 1),
    '! The way from "sum" to "pay" (always) is new.',
  ],
  [
    ({ transitions }) => transitions.reverse(),
    '! The ways out of "sum" are tried in another order.',
  ],
  [
    ({ states }) => delete states[1].entry_action.assigned_role,
    '! The state "review" changes in "Role that decides".',
  ],
  [({ states }) => (states[1].type = 'terminal'), '! The state "review" changes in type.'],
  [
    ({ states }) => (states[2].entry_action = states[1].entry_action),
    '! The state "pay" changes in type, "Role that decides".',
  ],
  [
    ({ states }) => ([states[0].type, states[2].type] = [undefined, 'initial']),
    '! It begins with "pay" in place of "sum".',
  ],
])('a change that may pass a decision by is marked (%#)', (edit, point) => {
  expect(changeAfter(edit)).toContain(point);
});

test('a renamed state is one point, and hides no change to it', () => {
  expect(
    changeAfter(({ states, transitions }) => {
      states[1].name = transitions[0].to_state = 'check';
      states[1].entry_action.expires_in = '1d';
    }),
  ).toEqual([
    'changed',
    'The state "review" is now called "check".',
    '! The state "check" changes in "Deadline".',
  ]);
});

test('a new default is put in words', () => {
  const [before, after] = [500, 800].map((limit) => ({
    'plugin.json': JSON.stringify({ settings_schema: [{ key: 'limit', default: limit }] }),
  }));
  expect(differenceOf({ before, after }).files[0].points).toMatchObject([
    { text: expect.stringContaining('The default of "limit" goes from 500 to 800.') },
  ]);
});

test('an automation that moves to another file is compared with itself', () => {
  expect(
    changeAfter(
      ({ states }) => (states[1].entry_action.assigned_role = 'all'),
      'automations/z.json',
    ),
  ).toEqual(['added', '! The state "review" changes in "Role that decides".']);
});

test('a way and a default are marked if they settle who is asked, however far off the decision is', () => {
  const files = ({ limit = 50, afterNote = 'review', afterPay = 'done' }) => ({
    'plugin.json': JSON.stringify({
      settings_schema: ['limit', 'colour'].map((key) => ({ key, default: limit })),
    }),
    [FILE]: JSON.stringify({
      workflow_definition: {
        states: ['sum', 'note', 'review', 'pay', 'done', 'filed'].map((name) => ({
          name,
          ...(name === 'review' && { entry_action: { type: 'request_decision' } }),
        })),
        transitions: [
          { from_state: 'sum', to_state: 'pay', condition: { value: '{{settings.limit}}' } },
          { from_state: 'sum', to_state: 'note' },
          { from_state: 'note', to_state: afterNote },
          { from_state: 'pay', to_state: afterPay, description: '{{settings.colour}}' },
        ],
      },
    }),
  });
  const marksAfter = (change) =>
    differenceOf({ before: files({}), after: files(change) }).files[0].points.map(
      (point) => point.concerns_decision,
    );

  expect(marksAfter({ limit: 5000 })).toEqual([true, false]);
  expect(marksAfter({ afterNote: 'pay' })).toEqual([true, true]);
  expect(marksAfter({ afterPay: 'filed' })).toEqual([false, false]);
});

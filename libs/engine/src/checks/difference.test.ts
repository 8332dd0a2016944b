import { differenceOf } from './difference.js';

const FILE = 'automations/main.json';

function changeAfter(edit) {
  const automation = {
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
  const [{ change, points }] = differenceOf({
    before,
    after: { [FILE]: JSON.stringify(automation, null, 1) },
  }).files;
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
  ).toEqual(['changed', 'The state "sum" changes in "Computed values".']);
});

test.each([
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

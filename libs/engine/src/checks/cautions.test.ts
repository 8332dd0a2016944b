import { cautionsAbout } from './cautions.js';

function cautionsIf(targets) {
  const entry_action = { type: 'request_decision', decision_options: ['approve', 'reject'] };
  const transitions = Object.entries(targets).map(([ending, to_state]) => ({
    from_state: 'review',
    to_state,
    condition:
      ending === 'timeout' ? { type: ending } : { type: 'decision_outcome', matches: ending },
  }));
  const workflow_definition = { states: [{ name: 'review', entry_action }], transitions };
  return cautionsAbout({ 'automations/a.json': JSON.stringify({ workflow_definition }) });
}

test('a timeout that leads where only an approval does is a warning', () => {
  expect(cautionsIf({ approve: 'pay', reject: 'closed', timeout: 'pay' })).toMatchObject([
    {
      path: 'workflow_definition.transitions[2]',
      message: expect.stringContaining('Nobody has decided'),
    },
  ]);
  expect(cautionsIf({ approve: 'pay', reject: 'closed', timeout: 'closed' })).toEqual([]);
  expect(cautionsIf({ approve: 'done', reject: 'done', timeout: 'done' })).toEqual([]);
});

import { placeOf } from './problem-place.js';

const file = 'automations/a.json';
const files = {
  [file]: JSON.stringify({
    name: 'Trips',
    workflow_definition: {
      states: [{ name: 'ask_finance', entry_action: { type: 'ask' } }, { name: 'done' }],
      transitions: [
        { from_state: 'ask_finance', to_state: 'done', condition: { type: 'threshold' } },
        { from_state: 'ask_finance', to_state: 'gone' },
      ],
    },
  }),
};
const guides = {
  action: { ask: { fields: { timeout: { label: 'Deadline' } } } },
  condition: { threshold: { more: { field: { label: 'Value' } } } },
};

test.each([
  ['states[0].entry_action.timeout', 'the state “Ask finance”, at “Deadline”'],
  ['states[0].entry_action.constructor', 'the state “Ask finance”'],
  ['states[7].name', 'a state'],
  ['transitions[0].condition.field', 'the way from “Ask finance” to “Done”, at “Value”'],
  ['transitions[1].to_state', 'a transition'],
  ['states', '“Trips”'],
])('a problem at %s is in %s', (path, words) => {
  expect(placeOf({ file, line: 1, path: `workflow_definition.${path}` }, files, guides)).toBe(
    words,
  );
});

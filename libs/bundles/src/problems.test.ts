import { formatProblem } from './problems.js';
import {
  AUTOMATION,
  BLUEPRINT,
  type Edit,
  edited,
  filesOf,
  lineOf,
  MANIFEST,
  problemsOf,
  SAMPLE,
  sampleWith,
  SKILL,
  TEMPLATE,
  TOOL,
} from './testing/sample.js';

/** Replaces the first text by the second, and expects the words on the line of the second. */
type Case = [...Edit, words: string, marker?: string];

function expectEach(severity: 'errors' | 'warnings', file: string, cases: Case[]) {
  const named = cases.map(([before, after, words, marker]) => ({ before, after, words, marker }));
  test.each(named)(`${file}: $words`, ({ before, after, words, marker }) => {
    const files = edited(file, [before, after]);
    const problems = problemsOf(files);
    expect(problems[severity]).toContainEqual({
      file,
      line: lineOf(files, file, marker ?? after),
      path: expect.any(String),
      message: expect.stringContaining(words),
    });
    expect(problems.errors).toHaveLength(severity === 'errors' ? 1 : 0);
  });
}

const DROPPED = '"name": "dropped",';
const droppedWith = (action: string) => `${DROPPED} "entry_action": ${action},`;
const composites = (depth: number, inner: string) =>
  '{ "type": "composite", "actions": ['.repeat(depth) + inner + '] }'.repeat(depth);

describe('errors', () => {
  // prettier-ignore
  expectEach('errors', AUTOMATION, [
    ['"ai_assess"', '"ai_asess"', 'Unknown action type "ai_asess". Did you mean "ai_assess"?'],
    ['"ai_assess"', '"constructor"', 'Choose from: ai_assess, request_decision, notify'],
    ['"webhook"', '"web_hook"', 'Unknown trigger type "web_hook". Did you mean "webhook"?'],
    ['"threshold"', '"treshold"', 'Unknown condition type "treshold". Did you mean "threshold"?'],
    ['"lt"', '"<"', 'Unknown operator "<". Did you mean "lt"?'],
    ['"email"', '"emial"', 'Did you mean "email"?'],
    ['"email"', '["sms", "in-app"]', 'Did you mean "in_app"?'],
    ['"email"', '"email", "cc": 42', 'Expected text in double quotes, but found 42.'],
    ['"email"', '7531', 'Expected "email" or "in_app" or "sms" or a list in [ ], but found 7531.'],
    ['"to_state": "review"', '"to_state": "reveiw"', 'no state "reveiw". Did you mean "review"?'],
    ['"from_state": "review"', '"from_state": "Ｒｅｖｉｅｗ"', 'Did you mean "review"?'],
    ['"to_state": "review"', '"to_sate": "review"', 'Found "to_sate". Did you mean "to_state"?'],
    ['"to_state": "review"', '"to": "review"', 'Found "to". Did you mean "to_state"?'],
    ['"type": "threshold"', '"tpye": "threshold"', 'Found "tpye". Did you mean "type"?'],
    ['"type": "request_decision"', '"Type": "request_decision"', 'Did you mean "type"?'],
    ['"system_prompt"', '"system_promt"', 'Found "system_promt". Did you mean "system_prompt"?'],
    ['"value"', '"valeu"', 'Found "valeu". Did you mean "value"?'],
    ['"label"', '"lable"', 'Found "lable". Did you mean "label"?'],
    ['"name": "Kiln repair"', '"name": null', '"name" is required.'],
    ['"trigger_type"', '"triger_type"', 'Did you mean "trigger_type"?'],
    ['"workflow_definition"', '"workflow"', 'Did you mean "workflow_definition"?'],
    [DROPPED, `"name": "booked" }, { ${DROPPED}`, 'Duplicate state "booked": it is also on line 24'],
    ['"initial"', '"normal"', 'none has', '"states"'],
    ['"initial"', '"inital"', 'none has. Did you mean "initial"?'],
    ['"name": "review"', '"name": "review", "type": "initial"', 'line 10 has another'],
    ['"quote" }', '"settings" }', '"settings" is reserved'],
    ['"quote" }', '"case_context.trigger_data.x" }', '"trigger_data" is reserved'],
    [DROPPED, droppedWith(composites(1, '')), 'at least one action'],
    [DROPPED, droppedWith('{ "type": "composite" }'), '"actions" is required'],
    [DROPPED, droppedWith(composites(11, '{ "type": "notify" }')), 'at most 10 deep'],
    [DROPPED, droppedWith(composites(10, '{ "type": "notfy" }')), 'Did you mean "notify"?'],
    [DROPPED, droppedWith(composites(1, '"notify"')), 'Expected an object'],
    ['{{quote.cost}}', '{{quote.cost', 'not closed'],
    ['"expires_in": 24', '"expires_in": "soon"', 'a duration such as'],
    ['"type": "fallback"', '"type": "expression", "expression": "1 +"', 'not valid'],
    ['"slug": "kiln-repair"', '"priority": "hihg"', 'Did you mean "high"?'],
    ['"slug": "kiln-repair"', '"slug": "Kiln Repair"', 'Did you mean "kiln-repair"?'],
  ]);
  // prettier-ignore
  expectEach('errors', MANIFEST, [
    ['300', '"300"', 'a number such as 1200.50, without quotes'],
    ['"accept": ["csv"]', '"default": "a.csv"', 'cannot be given'],
    ['["csv"]', '["xls"]', 'Did you mean "xlsx"?'],
    ['"accept": ["csv"]', '"max_rows": 10001', '10000'],
    ['["csv"] }', '["csv"] }, { "key": "limit" }', 'Duplicate setting "limit"'],
    ['"number"', '"integer"', 'Did you mean "number"?'],
    ['"slug": "kiln-care"', '"slug": “kiln-care”', 'curly quotes'],
    ['"kiln-care"', '"kiln-care”', 'curly quotes'],
    ['"kiln-care"', "'kiln-care'", 'single quotes'],
    ['"kiln-care",', '"kiln-care"', 'a comma is missing', '"version"'],
    ['"1.2.0"', '"1.2\n.0"', 'write a line break inside it as \\n', '"version"'],
    ['"1.2.0"', '"C:\\kiln"', 'a backslash'],
    ['{', '```json\n{', 'the fence of a Markdown code block', '```'],
    ['"1.2.0"', 'True', '"True" is not expected'],
    ['"1.2.0"', '['.repeat(100_000), 'the limit is 100 levels'],
    ['"1.2.0"', `[${'0,'.repeat(100_000)}]`, 'at most 100000 values'],
  ]);
  // prettier-ignore
  expectEach('errors', BLUEPRINT, [
    ['"json_data"', '"json"', 'Did you mean "json_data"?'],
    ['"object"', '"object", "properties": 7', 'properties'],
    ['"object"', `"object", "title": "${'é'.repeat(2040)}"`, '4 KB'],
  ]);
  // prettier-ignore
  expectEach('errors', TOOL, [
    ['"spares_list"', '"spare_list"', 'Did you mean "spares_list"?'],
    ['"spares_list"', '"limit"', 'no setting "limit" of type file'],
    ['"file_upload"', '"file-upload"', 'Did you mean "file_upload"?'],
    [/"file_upload".*/, `"static", "config": { "data": "${'x'.repeat(65_535)}" } }`, '64 KB'],
    [/"file_upload".*/, '"static", "config": {} }', '"data" is required'],
  ]);
  expectEach('errors', SKILL, [['"Talk kilns."', '""', 'cannot be empty']]);
  expectEach('errors', TEMPLATE, [['Soon.', '{% if a %}', 'not closed']]);

  test('are all reported, in the order of files and lines, with their paths', () => {
    const files = edited(
      AUTOMATION,
      ['"ai_assess"', '"ai_asess"'],
      ['"lt"', '"<"'],
      ['"to_state": "review"', '"to_state": "reveiw"'],
    );
    files.set(SKILL, Buffer.from('[]')).set(TOOL, Buffer.from(' '));
    const at = (line: number) => `${AUTOMATION}:${line}: workflow_definition`;
    expect(problemsOf(files).errors.map(formatProblem)).toEqual([
      `${at(11)}.states[0].entry_action.type: Unknown action type "ai_asess". Did you mean "ai_assess"?`,
      `${at(36)}.transitions[0].condition.operator: Unknown operator "<". Did you mean "lt"?`,
      `${at(40)}.transitions[1].to_state: There is no state "reveiw". Did you mean "review"?`,
      `${SKILL}:1: Expected an object in { }, but found [].`,
      `${TOOL}:1: The file is empty.`,
    ]);
  });

  test('are capped in number', () => {
    const files = edited(AUTOMATION, ['"states": [', `"states": [${'{},'.repeat(400)}`]);
    const { errors } = problemsOf(files);
    expect(errors).toHaveLength(101);
    expect(errors[100].message).toBe('Only the first 100 errors are shown.');
  });

  test('two parts cannot share a slug', () => {
    expect(problemsOf(sampleWith({ 'tools/z.json': SAMPLE[TOOL] })).errors).toMatchObject([
      { file: 'tools/z.json', line: 3, message: `Duplicate slug "spares": ${TOOL} has it too.` },
    ]);
  });

  test.each([
    [AUTOMATION, 50],
    [BLUEPRINT, 20],
    [TOOL, 10],
    [SKILL, 20],
    [TEMPLATE, 50],
    ['docs/setup.md', 50],
  ])('%s may have siblings up to a count of %d', (file, most) => {
    const withCopies = (count: number) => {
      const copies = Array.from({ length: count }, (_, index) => [
        file.replace('.', `-${index}.`),
        SAMPLE[file].replace(/"slug": "[\w-]+",/, ''),
      ]);
      return problemsOf(sampleWith(Object.fromEntries(copies))).errors;
    };
    expect(withCopies(most - 1)).toEqual([]);
    expect(withCopies(most)).toMatchObject([{ message: expect.stringContaining(`most ${most}`) }]);
  });

  test.each([
    ['plugins.json', 'Did you mean "plugin.json"?'],
    ['plugin.json.txt', 'Did you mean "plugin.json"?'],
    ['a/b/plugin.json', 'There is one at a/b/plugin.json'],
  ])('%s is no manifest', (path, words) => {
    expect(problemsOf(filesOf({ [path]: SAMPLE[MANIFEST] })).errors).toMatchObject([
      { file: MANIFEST, message: expect.stringContaining(words) },
    ]);
  });

  test('a JSON file is at most 2 MB', () => {
    const files = sampleWith({ [SKILL]: SAMPLE[SKILL].padEnd(2 * 1024 * 1024 + 1) });
    expect(problemsOf(files).errors).toMatchObject([
      { file: SKILL, message: expect.stringContaining('2 MB') },
    ]);
  });
});

describe('warnings', () => {
  // prettier-ignore
  expectEach('warnings', AUTOMATION, [
    ['"assigned_role"', '"asigned_role"', 'left out. Did you mean "assigned_role"?'],
    ['"No"', '"No", "require_input": true', 'Did you mean "requires_input"?'],
    ['"operator"', '"opertor"', 'Did you mean "operator"?'],
    ['"webhook_secret"', '"secret"', 'Did you mean "webhook_secret"?'],
    ['"expires_in": 24', '"expires_in": 2, "expires_in": 3', 'The later value counts'],
    [DROPPED, `"name": "limbo", "type": "terminal" }, { ${DROPPED}`, '"limbo" is unreachable'],
    ['["approve",', '["approve", "defer",', 'No transition handles option "defer"'],
    ['"matches": "approve"', '"matches": "approved"', 'never matches. Did you mean "approve"?'],
    ['"fallback"', '"decision_outcome", "matches": "yes"', 'It asks for no decision'],
    ['_slug": "booked"', '_slug": "boked"', 'no email template "boked". Did you mean "booked"?'],
    ['"Price it."', '"Go.", "blueprints": ["repair-notes"]', 'Did you mean "repair-note"?'],
    ['"dropped", "type": "terminal"', '"dropped"', '"dropped" has no way out'],
    ['"from_state": "estimate"', '"from_state": "dropped"', 'is terminal, so this transition'],
    ['"timeout"', '"timeout", "timeout_hours": 2', 'a longer deadline of its own'],
    ['"expires_in": 24', '', 'it never times out', '"timeout"'],
    ['"terminal" }', '"final" }', 'Did you mean "terminal"?'],
    ['{{settings.limit}}', '{{settings.limt}}', 'Did you mean "limit"?'],
    ['"quote.cost"', '"settings.cost"', 'settings.cost is not in'],
    ['"fallback"', '"expression", "expression": "settings.cap > 1"', 'settings.cap is not in'],
    ['{{quote.cost}}', '{{secrets.studio | upcase}}', 'secrets.studio is empty here'],
    ['"webhook_secret"', '"dedupe_key"', 'secrets.studio is empty here'],
    [/"webhook",\n.*/, '"schedule",', 'With no cron it never fires.', '{'],
  ]);
  expectEach('warnings', MANIFEST, [['"execute-code"', '"execute-cod"', '"execute-code"?']]);
  expectEach('warnings', TOOL, [['"parameters"', '"paramters"', 'Did you mean "parameters"?']]);
  expectEach('warnings', TEMPLATE, [['Soon.', '{{settings.desk}}', 'settings.desk is not in']]);

  test('a deadline needs a timeout transition', () => {
    expect(problemsOf(edited(AUTOMATION, ['"timeout"', '"error"'])).warnings).toMatchObject([
      { line: 15, message: expect.stringContaining('a run fails when the time is up') },
    ]);
  });

  test.each([
    ['automation/extra.json', 'Did you mean "automations/extra.json"?'],
    ['automations/old/extra.json', 'Did you mean "automations/extra.json"?'],
    ['tools/extra.json.txt', 'Did you mean "tools/extra.json"?'],
    ['notes.txt', 'it is not read.'],
  ])('%s is in no known place', (file, words) => {
    expect(problemsOf(sampleWith({ [file]: '{' }))).toMatchObject({
      errors: [],
      warnings: [{ file, message: expect.stringContaining(words) }],
    });
  });
});

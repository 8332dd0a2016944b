import { deepFreeze } from '../testing/machines.js';
import { TemplateError, templateVariables } from './parser.js';
import { Renderer } from './renderer.js';
import { templateJsonSchema } from './schema.js';

const variables = deepFreeze({
  now: '2027-03-14T09:30:00.000Z',
  secrets: { erp: 'hush' },
  vendor: '{{secrets.erp}}{% if true %}!{% endif %}',
  pot: { size: 3, glazed: false, lid: null, tags: ['blue', 'tall'] },
  lines: [{ cost: 1 }, { cost: 2.5 }],
});
const render = (source: string) => new Renderer(variables).text(source);

test.each([
  ['Size {{ pot.size }}, {{pot.glazed}}, {{pot.tags[1]}}.', 'Size 3, false, tall.'],
  ['{{pot.tags}} {{lines.first}}', '["blue","tall"] {"cost":1}'],
  ['{{lines | truncate: 14}} {{lines | join: ";"}}', '[{"cost":1}... {"cost":1};{"cost":2.5}'],
  ['{% for line in lines %}{{forloop.index}}:{{line.cost}} {% endfor %}', '1:1 2:2.5 '],
  ['{% if pot.size > 2 %}{{pot.tags.first | upcase}}{% else %}small{% endif %}', 'BLUE'],
  [
    '{{1200.5 | amount}} {{"-80" | amount}} {{0.125 | amount}} {{1200 | amount: "de"}}',
    '1,200.50 -80.00 0.125 1.200,00',
  ],
  ['{{"1.200" | amount}} {{pot.lid | amount | default: "none"}}', '1.200 none'],
  ['{% raw %}{{pot}}{% endraw %}', '{{pot}}'],
  ['{{now | date: "%F %H:%M"}} {{"now" | date: "%F %H:%M"}}', '2027-03-14 09:30 2027-03-14 09:30'],
  ['{{"2027-01-02 03:04" | date: "%H:%M"}}', '03:04'],
  ['{% increment n %}{% increment n %}{% assign pot = 1 %}{{lines | reverse | size}}', '012'],
  ['{{pot.constructor}}{{pot.__proto__}}{{vendor.constructor.name}}{{lines.map}}', ''],
  ['{{lines | map: "constructor"}}', '[null,null]'],
])('%s gives %s', (source, expected) => {
  expect(render(source)).toBe(expected);
});

test.each(['{{vendor}}', '{% capture held %}{{vendor}}{% endcapture %}{{held}}'])(
  'what %s inserts is never rendered again',
  (source) => {
    expect(render(source)).toBe(variables.vendor);
    expect(new Renderer(variables).json([source])).toEqual([variables.vendor]);
  },
);

test('a missing value renders empty and warns once, unless it has a default', () => {
  const renderer = new Renderer(variables);
  const source = '[{{pot.maker}}{{ pot.maker | upcase }}{{pot.lid}}{{absent | default: "-"}}]';
  expect(renderer.text(source)).toBe('[-]');
  expect(renderer.with({ more: 1 }).text('{{more}}{{less}}')).toBe('1');
  expect([...renderer.missing]).toEqual(['pot.maker', 'pot.lid', 'less']);
  expect(renderer.warnings()[0]).toBe('{{pot.maker}} has no value and was left empty');
});

test('a JSON value that is exactly one placeholder keeps its type', () => {
  const rendered = new Renderer(variables).json({
    kept: ['{{pot.size}}', '{{ pot.glazed }}', '{{pot.tags}}', '{{pot.size | plus: 1}}'],
    absent: ['{{absent}}', '{{1 | divided_by: 0}}', '{{lines | map: "absent"}}'],
    texts: ['{{pot.size}} ', '{{pot.size}}{{pot.size}}'],
    '{{pot.size}}': 7,
  });
  expect(rendered).toEqual({
    kept: [3, false, ['blue', 'tall'], 4],
    absent: [null, null, [null, null]],
    texts: ['3 ', '33'],
    '{{pot.size}}': 7,
  });
});

test.each([
  '{% include "package.json" %}',
  '{% render "package.json" %}',
  '{% layout "package.json" %}',
  '{% echo vendor %}',
  '{% liquid echo vendor %}',
  '{% cycle vendor %}',
  '{{lines | sample}}',
  '{{vendor | unheard_of}}',
  '{{vendor',
  '{% if vendor %}',
])('%s is refused, and before it runs', (source) => {
  expect(() => render(source)).toThrow(TemplateError);
  expect(templateJsonSchema.safeParse({ a: [source] }).error?.issues).toMatchObject([
    { path: ['a', 0] },
  ]);
});

test.each([
  ['100,000 characters', `{{now}}${'x'.repeat(100_000)}`],
  ['memory', '{% for i in (1..1000000000) %}{% endfor %}'],
  ['30,000,000 characters', `{% for i in (1..400) %}${'x'.repeat(90_000)}{% endfor %}`],
])('a template is limited: %s', (words, source) => {
  expect(() => render(source)).toThrow(words);
});

test('the variables of a template are listed without its own', () => {
  const source = '{% for line in lines %}{{line.cost | default: settings.cost}}{% endfor %}';
  expect(templateVariables(source)).toEqual([['lines'], ['settings', 'cost']]);
});

import { textOfHtml } from './html-text.js';

test.each([
  ['We accept <s>1200</s> 900 EUR', 'We accept ~~1200~~ 900 EUR'],
  ['<span style="text-decoration: line-through">May</span> June', '~~May~~ June'],
  ['10<sup>50</sup> on the 1<sup>st</sup>', '10^50 on the 1st'],
])('%s keeps its meaning', (html, text) => {
  expect(textOfHtml(html)).toBe(text);
});

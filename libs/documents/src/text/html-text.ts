import { compile, type FormatCallback } from 'html-to-text';
import { Parser } from 'htmlparser2';
import { CELL_SEPARATOR, lineOfCells } from '../rows.js';

const MAX_DEPTH = 250;
// Each of these goes over all the text inside it once more.
const REWRITING = new Set(['a', 'blockquote', 'ul', 'ol']);
const MAX_REWRITES = 20;
const BREAKING = /^(?:br|p|div|tr|li|h\d|blockquote)\b/i;
const MAX_CELL_LENGTH = 300;
// The editors of Gmail and Apple Mail indent with this element, and such text is no quotation.
const INDENTATION = ['blockquote[style*="0 0 40px"]', 'blockquote[style*="0px 0px 40px"]'];

/** One line for each row. The library's own tables pad and wrap, and a huge `colspan` stalls them. */
const formatRow: FormatCallback = (row, walk, builder) => {
  const cells: string[] = [];
  builder.openBlock({ leadingLineBreaks: 1 });
  // The row's text is replaced below. These two marks keep a cell's margins from becoming the row's.
  builder.addInline('|');
  for (const child of row.children) {
    builder.openBlock({ leadingLineBreaks: 0 });
    walk([child], builder);
    builder.closeBlock({
      trailingLineBreaks: 0,
      blockTransform: (text) => {
        if (child.name === 'td' || child.name === 'th' || text.trim() !== '') {
          cells.push(text.trim());
        }
        return '';
      },
    });
  }
  builder.addInline('|');
  builder.closeBlock({ trailingLineBreaks: 1, blockTransform: () => joinCells(cells) });
};

/** Without it, 10<sup>50</sup> would be 1050. In "1<sup>st</sup>" it needs no mark. */
const formatRaised: FormatCallback = (element, walk, builder) => {
  const [first] = element.children;
  builder.addInline(/^\s*-?\d/.test(first?.data ?? '') ? '^' : '');
  walk(element.children, builder);
};

const STRUCK_OUT = ['s', 'strike', 'del', 'span[style*="line-through"]'];

const convert = compile({
  wordwrap: false,
  // The whole document, since mail often has text outside its body element.
  baseElements: { selectors: [] },
  formatters: { row: formatRow, raised: formatRaised },
  selectors: [
    { selector: 'title', format: 'skip' },
    { selector: 'img', format: 'skip' },
    { selector: 'a', options: { hideLinkHrefIfSameAsText: true } },
    ...INDENTATION.map((selector) => ({ selector, format: 'block' })),
    { selector: 'tr', format: 'row' },
    { selector: 'sup', format: 'raised' },
    // A price that is struck out is not on offer.
    ...STRUCK_OUT.map((selector) => ({
      selector,
      format: 'inlineSurround',
      options: { prefix: '~~', suffix: '~~' },
    })),
    ...['td', 'th', 'dt', 'dd'].map((selector) => ({ selector, format: 'block' })),
    ...[1, 2, 3, 4, 5, 6].map((level) => ({
      selector: `h${level}`,
      options: { uppercase: false },
    })),
  ],
});

export function textOfHtml(html: string): string {
  if (isTooDeep(html)) {
    return convert(flattened(html));
  }
  try {
    return convert(html);
  } catch {
    // Odd attributes, such as a list that counts into the millions in Roman numerals.
    return convert(flattened(html));
  }
}

function joinCells(cells: string[]): string {
  const filled = cells.filter((cell) => cell !== '');
  const isLayout = filled.some(
    (cell) => cell.length > MAX_CELL_LENGTH || cell.includes(CELL_SEPARATOR),
  );
  if (isLayout || filled.length < 2) {
    return filled.join('\n');
  }
  return lineOfCells(cells);
}

/** Deep nesting takes quadratic time to parse, and overflows the converter's stack. */
function isTooDeep(html: string): boolean {
  let depth = 0;
  let rewrites = 0;
  let tooDeep = false;
  const parser = new Parser({
    onopentagname(name) {
      depth += 1;
      rewrites += Number(REWRITING.has(name));
      if (depth > MAX_DEPTH || rewrites > MAX_REWRITES) {
        tooDeep = true;
        parser.pause();
      }
    },
    onclosetag(name) {
      depth -= 1;
      rewrites -= Number(REWRITING.has(name));
    },
  });
  parser.end(html);
  return tooDeep;
}

/** The same words and line breaks, with no tag that nests. */
function flattened(html: string): string {
  return html.replace(/<([^<>]*)>|</g, (_match, tag: string | undefined) => {
    if (tag === undefined) {
      return '&lt;';
    }
    const hiding = /^\/?(?:style|script)\b/i.exec(tag);
    if (hiding) {
      return `<${hiding[0]}>`;
    }
    if (/^t[dh]\b/i.test(tag)) {
      return ' ';
    }
    return BREAKING.test(tag) ? '<br>' : '';
  });
}

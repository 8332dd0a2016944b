import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { PROBLEMS } from '../problems.js';
import { SEEDED } from '../testing/extracted.js';
import { docxOf, xlsxOf } from '../testing/office.js';
import { extractTable } from './extract.js';

async function read(content, maxRows = 100, filename = 'file') {
  return extractTable({ filename, contentType: '', content: Buffer.from(await content) }, maxRows);
}

/** The values of a column, given as they are written in a file with semicolons. */
async function column(...cells) {
  const { rows, warnings } = await read(['k;v', ...cells.map((cell) => `x;${cell}`)].join('\n'));
  return { values: rows.map(({ v }) => v), warnings };
}

const refusal = (text) => ({ ok: false, problem: expect.stringContaining(text) });

const CLEAN = `Part No,Maker,Unit Price,In Stock,Since
00123,"Bräuer, Söhne",1200.5,true,2027-01-31
04500,Café Lumière,-3,false,
`;
const SEMICOLONS = `Part No;Maker;Unit Price;In Stock;Since
00123;Bräuer, Söhne;1.200,50;TRUE;31.01.2027
04500;Café Lumière;-3,00;FALSE;
`;
const TABLE = {
  ok: true,
  columns: ['part_no', 'maker', 'unit_price', 'in_stock', 'since'],
  rows: [
    {
      part_no: '00123',
      maker: 'Bräuer, Söhne',
      unit_price: 1200.5,
      in_stock: true,
      since: '2027-01-31',
    },
    { part_no: '04500', maker: 'Café Lumière', unit_price: -3, in_stock: false, since: null },
  ],
};

describe('the same table', () => {
  it.each([
    ['when clean', CLEAN],
    ['with semicolons and decimal commas', SEMICOLONS],
    ['with tabs', SEMICOLONS.replaceAll(';', '\t')],
    ['with a line that names the separator', `sep=;\r\n${SEMICOLONS}`],
    ['with empty rows', `\n${SEMICOLONS.replaceAll('\n', '\n;;;;\n \n')}`],
    ['with an empty last column', SEMICOLONS.replaceAll('\n', ';\r')],
    ['with spaces around values', SEMICOLONS.replaceAll(';', ' ; ')],
    ['with capitals', CLEAN.replace(/.*/, (header) => header.toUpperCase())],
    ['with codes as formulas', SEMICOLONS.replace(/^0\d+/gm, '="$&"')],
    ['in a code fence', `\`\`\`csv\n${CLEAN}\`\`\`\n`],
    ['with separate accents', CLEAN.normalize('NFD')],
    ['in windows-1252', iconv.encode(SEMICOLONS, 'windows-1252')],
    ['in UTF-16', iconv.encode(CLEAN, 'utf-16le', { addBOM: true })],
    ['in UTF-16 without a mark', iconv.encode(CLEAN, 'utf-16be')],
  ])('%s', async (_name, content) => {
    expect(await read(content)).toEqual({ ...TABLE, warnings: [] });
  });

  it.each([
    ['a title', `Parts\n${CLEAN}`, 'Row 2 was taken as the header'],
    ['a title with commas', `Parts, east, 2027\n\n${SEMICOLONS}`, 'Row 3'],
    ['export details', `By:,Ida Fenn\nOn,2027-02-01,10:00\n,,\n${CLEAN}`, 'Row 4'],
    ['group names', `Item,,Sale,,Dates\n${CLEAN}`, 'Row 2'],
    ['totals', `${CLEAN}Total,,1197.5,,\n`, 'Row 4 holds totals'],
  ])('with %s', async (_name, content, warning) => {
    expect(await read(content)).toEqual({ ...TABLE, warnings: [expect.stringContaining(warning)] });
  });

  it('as a workbook', async () => {
    const parts = [
      ['Parts'],
      [],
      [null, 'Part No', 'Maker', 'Unit Price', 'In Stock', 'Since'],
      [
        null,
        { value: 123, format: '00000' },
        'Bräuer, Söhne',
        { value: 1200.5, format: '#,##0 "€"' },
        true,
        { value: 46418, format: 'd-mmm' },
      ],
      [null, '04500', 'Café Lumière', { value: -3, formula: '1-4' }, false],
    ];
    expect(await read(xlsxOf({ Blank: [], Notes: [['Ask Ida first']], Parts: parts }))).toEqual({
      ...TABLE,
      warnings: [
        'Only the sheet "Parts" was read, and not "Notes".',
        expect.stringMatching(/^Row 3/),
      ],
    });
  });
});

describe('a column', () => {
  test('of codes keeps a last zero, which one of prices does not need', async () => {
    expect(await read('Cost code,Price\n4.1,4.1\n4.10,4.10\n')).toMatchObject({
      rows: [
        { cost_code: '4.1', price: 4.1 },
        { cost_code: '4.10', price: 4.1 },
      ],
      warnings: [expect.stringContaining('may be a code')],
    });
    expect((await read('Konto;Name\n4,1;A\n4,10;B\n')).rows[1].konto).toBe('4,10');
  });

  it.each([
    [
      ['1,234', '2,5'],
      [1.234, 2.5],
    ],
    [
      ['1,234', '2.5'],
      [1234, 2.5],
    ],
    [
      ['1\u00A0200', "3'400"],
      [1200, 3400],
    ],
    [
      ['(5)', '6-', '−7', '1.5e3', '-0'],
      [-5, -6, -7, 1500, 0],
    ],
    [
      ['$1,200.50', '-$3'],
      [1200.5, -3],
    ],
    [
      ['1/2/27', '1/31/27'],
      ['2027-01-02', '2027-01-31'],
    ],
    [
      ['1/2/2027', '31/1/2027'],
      ['2027-02-01', '2027-01-31'],
    ],
    [
      ['3. März 2027', 'Jan 31st, 2027 2:05 PM'],
      ['2027-03-03', '2027-01-31T14:05:00'],
    ],
    [
      ['', ''],
      [null, null],
    ],
  ])('of %j has the values %j', async (cells, values) => {
    expect(await column(...cells)).toEqual({ values, warnings: [] });
  });

  it.each([
    ['7', '00123'],
    ['7', '12345678901234567890'],
    ['+4930123456', '+331234567'],
    ['12E3', '4E5'],
    ['1.2.10', '1.3.11'],
    ['10.100.200.101', '10.100.200.102'],
    ['15%', '5" pipe'],
  ])('of %j and %j is text', async (...cells) => {
    expect(await column(...cells)).toEqual({ values: cells, warnings: [] });
  });

  it.each([
    [['7', '1.234'], '"1.234" in row 3 may have a decimal mark or a thousands separator'],
    [['01/02/2027'], '"01/02/2027" in row 2 may have the day or the month first'],
    [['1,5', '2.5'], '"2.5" in row 3 has another decimal mark'],
    [['1', '2', 'n/a'], '"n/a" in row 4 is not a number'],
    [['$1', '€2'], 'another currency'],
    [['4,00638E+12'], 'lost its digits'],
    [['612 345 678'], 'may be a code'],
    [['13/1/2027', '1/13/2027'], 'others the month'],
  ])('of %j is text, with the cause', async (cells, cause) => {
    expect(await column(...cells)).toEqual({
      values: cells,
      warnings: [expect.stringContaining(cause)],
    });
  });

  it('follows the conventions that the other columns show', async () => {
    const { rows } = await read('a;b;c;d\n1.234;0,5;01/02/2027;25/02/2027');
    expect(rows).toEqual([{ a: 1234, b: 0.5, c: '2027-02-01', d: '2027-02-25' }]);
  });

  it('may be the only one', async () => {
    expect((await read('Fee\n12,5\n3,25')).rows).toEqual([{ fee: 12.5 }, { fee: 3.25 }]);
    expect((await read('Name\nIda\nOrr, Tam\nBo')).rows).toHaveLength(3);
  });

  it('has a name of its own', async () => {
    const { columns } = await read(
      "Name,name,,Name 2,__proto__,Straße (km),Owner's\na,b,c,d,e,f,g",
    );
    expect(columns).toEqual([
      'name',
      'name_3',
      'column_3',
      'name_2',
      'proto',
      'strasse_km',
      'owners',
    ]);
  });
});

it('keeps a supplier that is called Total', async () => {
  expect((await read('name,limit\nAlder,5\nBirch,6\nTotal,7')).rows).toHaveLength(3);
});

it('refuses a row more than the limit, not counting titles or empty rows', async () => {
  const rows = (count) => `Stock\n\na,b\n${'x,1\n\n'.repeat(count)}`;
  expect((await read(rows(3), 3)).rows).toHaveLength(3);
  expect(await read(rows(4), 3)).toEqual(refusal('more rows than the limit of 3'));
  expect(await read(rows(10_100), 50_000)).toEqual(refusal('limit of 10,000'));
});

it.each([
  ['name,fee\nIda,12,5\nTam,3,25', '3 cells in row 2, but the header in row 1 has 2'],
  ['name,fee\nIda,1\n"Tam,2\nBo,3', 'never closed, in row 3'],
  ['name,fee\n"Tam,2\nBo,"3"\nIda,4', 'never closed, in row 2'],
  ['Ida,12.5\nTam,3', 'no header'],
  [`${'a,'.repeat(1000)}a`, 'more columns'],
  ['[{"a": 1}]', 'not a table'],
  ['%PDF-1.4', 'not a table'],
  [' \n,,\n', PROBLEMS.empty],
  ['PK\x03\x04', PROBLEMS.damaged],
])('refuses file %#, naming the cause', async (content, cause) => {
  expect(await read(content)).toEqual(refusal(cause));
});

it('refuses a text document', async () => {
  expect(await read(docxOf(['Hello']))).toEqual(refusal('not a table'));
});

describe('any table', () => {
  const text = fc
    .array(fc.constantFrom('é', 'b', ' ', ',', ';', '"', '\n', '\t', '|', '7'), { maxLength: 6 })
    .map((letters) => `a${letters.join('')}z`);
  const record = fc.record(
    {
      name: text,
      code: fc.stringMatching(/^0\d{1,20}$/),
      amount: fc.integer().map((cents) => cents / 100),
      note: fc.option(text),
    },
    { noNullPrototype: true },
  );
  const records = fc.array(record, { minLength: 1, maxLength: 6 });
  const header = ['Name', 'CODE', 'amount', 'Note'];

  it('reads the same however it is saved', async () => {
    const saving = fc.record({
      delimiter: fc.constantFrom(',', ';', '\t'),
      mark: fc.constantFrom('.', ','),
      title: fc.constantFrom([], [['Report']], [['Report, final'], []]),
      record_delimiter: fc.constantFrom('\n', '\r\n'),
      charset: fc.constantFrom('utf-8', 'utf-16'),
    });
    const property = fc.asyncProperty(records, saving, async (rows, how) => {
      const { mark, title, charset, ...options } = how;
      const cells = rows.map(({ name, code, amount, note }) => {
        return [name, code, String(amount).replace('.', mark), note];
      });
      const csv = stringify([...title, header, ...cells], { ...options, quoted_match: '\n' });
      expect((await read(iconv.encode(csv, charset))).rows).toEqual(rows);
    });
    await fc.assert(property, SEEDED);
  });

  it('reads the same from a workbook', async () => {
    const property = fc.asyncProperty(records, async (rows) => {
      const workbook = xlsxOf({ Sheet: [header, ...rows.map(Object.values)] });
      expect((await read(workbook)).rows).toEqual(rows);
    });
    await fc.assert(property, { ...SEEDED, numRuns: 30 });
  });

  it('is read or refused for a named cause, whatever its text', async () => {
    const noise = fc.string({ unit: fc.constantFrom(...'a1.,;"\n\t -='), maxLength: 30 });
    const property = fc.asyncProperty(noise, async (content) => {
      expect((await read(content)).problem).not.toBe(PROBLEMS.damaged);
    });
    await fc.assert(property, SEEDED);
  });
});

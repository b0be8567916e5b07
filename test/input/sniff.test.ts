import fc from 'fast-check';
import { dataset, field } from '../../lib/input/dataset.ts';
import { canCut, describeLayout, isLineSafe } from '../../lib/input/formats.ts';
import { Failure } from '../../lib/base/errors.ts';
import { fuzzing } from '../support/fuzz.ts';
import { allOf, at, HEADER, layoutOf, read, readEveryWay, readPiped, sales } from './support.ts';

const ROW = 'A,n,1.5,2,2020-01-31';
const VALUES = ['A', 'n', 1.5, 2, at('2020-01-31')];
const lines = (...all) => `${all.flat().join('\n')}\n`;
/** Enough of a line to pass the head that the sniffer looks at. */
const pastHead = (line) => Array(4000).fill(line);
const column = ({ rows }, index) => [...new Set(rows.map((row) => row[index]))];

describe('headers', () => {
  test.each([
    ['none', lines(ROW)],
    ['any case, spacing and order', lines('DAY, Units ,Price,Note,shop', '2020-01-31,2,1.5,n,A')],
    ["pandas' unnamed index", lines(`,${HEADER}`, `0,${ROW}`)],
    ['export details above', lines('Exported,2024-01-01,,,', 'By:,someone', '', HEADER, ROW)],
    ['group names above', lines('who,who,what,what,when', HEADER, ROW)],
    ['a line break in a name', lines('shop,note,price,"units\n",day', ROW)],
    ['repeated, each with its byte-order mark', lines(`\ufeff${HEADER}`, '\ufeff"Shop",Note,Price,Units,Day', ROW)],
    ['left among the rows by sort', lines(ROW, HEADER)],
    ['after a file that had none', lines(ROW, pastHead(''), HEADER)],
    ['a sep= line and no header', lines('sep=;', ROW.replaceAll(',', ';'))],
    ['spare separators in the rows alone', lines(HEADER, `${ROW},,`)],
    ['spare separators in the header alone', lines(`${HEADER},,`, ROW)],
    ['a last column that rows leave off', lines(`${HEADER},remark`, ROW)],
    ['Ctrl-Z at the end', `${lines(HEADER, ROW)}\x1a`],
  ])('%s', async (_, content) => {
    expect(await readEveryWay(content)).toMatchObject({ rows: [VALUES], rejects: [], count: 1 });
  });

  test.each([
    ['empty', ''],
    ['only a byte-order mark', '\ufeff'],
    ['only a header', HEADER],
  ])('a file that is %s has no rows', async (_, content) => {
    expect(await read(content)).toMatchObject({ rows: [], rejects: [], count: 0 });
  });

  test('only the needed columns must be there', async () => {
    const selection = sales.select(['price', 'shop']);
    expect((await read(lines('shop,price', 'A,1.5'), { selection })).rows).toEqual([[1.5, 'A']]);
  });

  test.each([
    [
      lines('shop,note,cost,day', 'A,n,1,2020-01-31'),
      /lacks the sales columns price, units\. It has: shop, note, cost, day/,
    ],
    [lines('a,b,c,d,e', ROW), /lacks the sales columns shop, note, price, units, day\. It has: a, b, c, d, e/],
    [lines(`${HEADER},Price`, `${ROW},2`), /two columns named price/],
    [lines(`0,${ROW}`), /no header and 6 columns, where sales has 5/],
    [lines(HEADER, ROW, 'shop,note,units,price,day', ROW), /second header with other columns/],
    [lines(HEADER, ROW, 'who,what,units,cost,day', ROW), /second header with other columns/],
  ])('refuses %j', (content, message) => expect(read(content)).rejects.toThrow(message));

  test('--header absent reads by position', async () => {
    const result = await read(lines('a,b,c,d,e', ROW), { overrides: { header: 'absent' } });
    expect(result).toMatchObject({ rows: [VALUES], rejects: [{ line: 1 }] });
  });

  test('a position finds a column whose name is repeated or empty, unless a flag says otherwise', async () => {
    const selection = allOf({
      index: field.integer({ position: 1 }),
      shop: field.text(),
      price: field.number({ position: 3 }),
      price2: field.number({ position: 4 }),
    });
    const content = lines(',shop,price,price', '0,A,1.5,2.5');
    expect((await readEveryWay(content, { selection })).rows).toEqual([[0, 'A', 1.5, 2.5]]);
    const overrides = { column: { price: '4' }, set: { index: '7' } };
    expect((await read(content, { selection, overrides })).rows).toEqual([[7, 'A', 2.5, 2.5]]);
  });

  test('a bad first row is no header', async () => {
    expect(await read(lines('A,n,oops,2,never', ROW))).toMatchObject({
      rows: [VALUES],
      rejects: [{ line: 1, column: 'day' }],
    });
  });

  test('a dataset of text alone tells its headers from its rows', async () => {
    const fields = {
      ticker: field.text({ aliases: ['symbol'] }),
      exchange: field.text(),
      name: field.text(),
      sector: field.text(),
    };
    const selection = dataset({ name: 'companies', fields }).select(['ticker', 'name']);
    const body = [
      'A,NYSE,Agilent,HEALTH',
      'NAME,NYSE,Names Inc,TECH',
      'Symbol,Exchange,NAME,SECTOR',
      ',,,',
      'B,NYSE,Barnes,TOOLS',
    ];
    const rows = [
      ['A', 'Agilent'],
      ['NAME', 'Names Inc'],
      ['B', 'Barnes'],
    ];
    expect((await readEveryWay(lines(body), { selection })).rows).toEqual(rows);
    expect(
      (await readEveryWay(lines('Listing,Listing,Firm,Firm', 'ticker,exchange,name,sector', body), { selection })).rows,
    ).toEqual(rows);
  });
});

describe('day and month', () => {
  const dated = (...days) =>
    lines(
      HEADER,
      days.flat().map((day) => `A,n,1,2,${day}`),
    );

  test('are settled by a row far past the head, in a file or a pipe', async () => {
    const content = dated(pastHead('01/02/2020'), '13/02/2020');
    expect(column(await read(content), 4)).toEqual([at('2020-02-01'), at('2020-02-13')]);
    expect(column(await readPiped(content, 1000), 4)).toEqual([at('2020-02-01'), at('2020-02-13')]);
  });

  test('are never guessed', async () => {
    await expect(read(dated('01/01/2020', '01/02/2020'))).rejects.toThrow(
      /01\/02\/2020 on line 3 could be either\. Pass --date-order/,
    );
    expect(column(await read(dated('01/02/2020'), { overrides: { dateOrder: 'month-first' } }), 4)).toEqual([
      at('2020-01-02'),
    ]);
  });

  test('do not matter in a column that is not needed', async () => {
    expect((await read(dated('01/02/2020'), { selection: sales.select(['shop']) })).rows).toEqual([['A']]);
  });

  test('are day first when dotted', async () =>
    expect(column(await read(dated('01.02.2020')), 4)).toEqual([at('2020-02-01')]));

  test('both in one head are refused', () =>
    expect(read(dated('13/01/2020', '01/13/2020', '01/14/2020', '01/02/2020'))).rejects.toThrow(/--date-order/));

  test.each([
    ['01/13/2020', '13/01/2020', 'not a month-first date (see --date-order)'],
    ['2020-01-13', '01/02/2020', 'could be month first or day first (see --date-order)'],
  ])('after a head of %s, %s is rejected', async (head, late, reason) => {
    expect((await read(dated(pastHead(head), late))).rejects).toMatchObject([{ line: 4002, reason }]);
  });
});

describe('the decimal mark', () => {
  const priced = (mark, ...prices) =>
    lines(
      HEADER.replaceAll(',', mark),
      prices.flat().map((price) => ['A', 'n', price, 2, '2020-01-31'].join(mark)),
    );

  test.each([
    [',', ['1.234', '17.990'], [1.234, 17.99]],
    [',', ['"1,234"', '2.5'], [1234, 2.5]],
    [',', ['"1,234"', '"2,5"'], [1.234, 2.5]],
    [';', [pastHead('1.234'), '2,5'], [1234, 2.5]],
    ['\t', [pastHead('1.234'), '2.5'], [1.234, 2.5]],
    [';', [pastHead('7'), '2,5'], [7, 2.5]],
  ])('between %j, case %#', async (mark, prices, values) =>
    expect(column(await read(priced(mark, ...prices)), 2)).toEqual(values),
  );

  test.each([
    [';', '1.234'],
    [';', '1,234'],
    [',', '"1,234"'],
  ])('between %j, %s alone is refused', async (mark, price) => {
    await expect(read(priced(mark, price))).rejects.toThrow(/Pass --decimal point or --decimal comma/);
    expect((await read(priced(mark, price), { overrides: { decimal: 'comma' } })).rows).toHaveLength(1);
  });

  test.each([
    ['7', '1.234'],
    ['2,5', '2.5'],
  ])('after a head of %s, %s is rejected', async (head, late) => {
    expect((await read(priced(';', pastHead(head), late))).rejects).toMatchObject([
      { line: 4002, reason: expect.stringContaining('--decimal') },
    ]);
  });
});

describe('quotes between tabs', () => {
  const noted = (...notes) =>
    lines(
      'price\tunits\tday\tshop\tnote',
      notes.flat().map((note) => `1\t2\t2020-01-31\tA\t${note}`),
    );

  test.each([
    ['a database leaves', ['"Delight" says it', '"never closed', 'a 5" tin', '"Great"'], null],
    ['a database leaves, pairing by chance', ['"opens', 'plain', 'closes"'], null],
    [
      'a spreadsheet doubles',
      ['"""Delight"" says it"', '"a\tb"', '"two\nlines"'],
      ['"Delight" says it', 'a\tb', 'two\nlines'],
    ],
  ])('as %s them, in the head or past it', async (_, notes, values) => {
    expect(column(await readEveryWay(noted(notes)), 1)).toEqual(values ?? notes);
    expect(column(await read(noted(pastHead('x'), notes)), 1)).toEqual(['x', ...(values ?? notes)]);
  });
});

test('a quoted delimiter is noticed in a file of two lines', async () => {
  expect(column(await read(lines('A|"|"|1|2|2020-01-31', 'B|n|1|2|2020-01-31')), 1)).toEqual(['|', 'n']);
});

describe('encodings', () => {
  const named = (...shops) =>
    Buffer.from(
      lines(
        HEADER,
        shops.flat().map((shop) => `${shop},n,1,2,2020-01-31`),
      ),
      'latin1',
    );

  test('Windows-1252 has its own characters from 80 to 9F', async () => {
    expect(column(await readEveryWay(named('\x80 Caf\xe9 \x93\x8a\x94', '\xc9\x92')), 0)).toEqual(['€ Café “Š”', 'É’']);
  });

  test('Windows-1252 past an ASCII head reads alike everywhere', async () => {
    expect(column(await readEveryWay(named(pastHead('A'), 'Caf\xe9\x92s', 'Caf\xc3\xa9')), 0)).toEqual([
      'A',
      'Café’s',
      'Café',
    ]);
  });

  test('one stray byte does not spoil UTF-8', async () => {
    expect(column(await readEveryWay(named('\xc3\xa9 \xe9 \xc3\xa9')), 0)).toEqual(['é é é']);
  });

  test('another code page is refused', () =>
    expect(read(named('\xcc\xee\xf1\xea\xe2\xe0'))).rejects.toThrow(/pass --encoding windows-1251$/));

  test('UTF-16 that is cut in a character fails', async () => {
    await expect(read(Buffer.from(`\ufeff${lines(HEADER, ROW)}`, 'utf16le').subarray(0, -1))).rejects.toThrow(
      /cut short/,
    );
  });
});

test.each([
  ['PK\x03\x04....[Content_Types].xml', /Excel workbook.*Save the sheet as CSV/],
  ['\xd0\xcf\x11\xe0\xa1\xb1', /Excel workbook/],
  ['PK\x03\x04....prices.csv', /cut short or corrupt \(zip/],
  ['\x28\xb5\x2f\xfd', /zstd/],
  ['\xfd7zXZ\0', /xz/],
  ['%PDF-1.7', /PDF/],
  ['// sales\n{"shop": "A"}', /JSON under a comment/],
  ['[["A", 1]]', /JSON whose rows are lists/],
  ["{'shop': 'A'}", /Python's notation/],
  ['<!DOCTYPE html>', /web page/],
  ['\x01\x02\x03\x04'.repeat(50), /not text/],
])('refuses %j by name', (start, message) => expect(read(Buffer.from(start, 'latin1'))).rejects.toThrow(message));

test('says what it found, and what engines may do with it', async () => {
  const plain = await layoutOf(lines(ROW));
  const excel = await layoutOf(
    Buffer.from(`\ufeff${lines('Sales', HEADER.replaceAll(',', ';'), 'A;n;1,5;2;31/01/2020')}`, 'utf16le'),
  );
  expect([describeLayout(plain), canCut(plain), isLineSafe(plain)]).toEqual([
    'UTF-8, comma-separated, no header, decimal point',
    true,
    true,
  ]);
  expect([describeLayout(excel), canCut(excel), isLineSafe(excel)]).toEqual([
    'UTF-16LE, semicolon-separated, header under 1 title row, day-first dates, decimal comma',
    false,
    false,
  ]);
});

test('any bytes are refused with a message, or read alike in every way', async () => {
  const pieces = [
    HEADER,
    ROW,
    ROW,
    '\n',
    '\n',
    '\n',
    '\r',
    ',',
    ';',
    '\t',
    '|',
    '"',
    '""',
    ' ',
    '1,5',
    '1/2/2020',
    'sep=',
    'shop',
    '\xe9',
    '\xef\xbb\xbf',
    '\xff\xfe',
    '\0',
    '\x1e"',
    '\\n',
    '\x1f\x8b',
  ];
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.constantFrom(...pieces), { maxLength: 30, size: 'max' }),
      fc.boolean(),
      async (parts, headed) => {
        const content = Buffer.from((headed ? `${HEADER}\n` : '') + parts.join(''), 'latin1');
        const error = await read(content).then(
          () => undefined,
          (thrown) => thrown,
        );
        if (error) expect(error).toBeInstanceOf(Failure);
        else await readEveryWay(content);
      },
    ),
    fuzzing(150),
  );
});

import fc from 'fast-check';
import { gzipSync } from 'node:zlib';
import { fuzzing } from '../support/fuzz.ts';
import { at, read, readConverted, readInSplits, readPiped } from './support.ts';

const NAMES = ['shop', 'note', 'price', 'units', 'day'];
const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');
const two = (n) => String(n).padStart(2, '0');

const DATE_FORMS = {
  iso: (y, m, d) => `${y}-${two(m)}-${two(d)}`,
  isoWithTime: (y, m, d) => `${y}-${two(m)}-${two(d)}T13:04:59`,
  monthFirst: (y, m, d) => `${m}/${d}/${y}`,
  amPm: (y, m, d) => `${two(m)}/${two(d)}/${y} 1:04:59 PM`,
  dayFirst: (y, m, d) => `${two(d)}/${two(m)}/${y}`,
  dotted: (y, m, d) => `${two(d)}.${two(m)}.${y}`,
  named: (y, m, d) => `${d}-${MONTHS[m - 1]}-${y}`,
  american: (y, m, d) => `${MONTHS[m - 1]} ${d}, ${y}`,
};
const grouped = (n) => n.toLocaleString('en-US', { maximumFractionDigits: 3 });
const swapped = (text) => text.replace(/[.,]/g, (mark) => (mark === '.' ? ',' : '.'));
const NUMBER_FORMS = {
  plain: String,
  exponent: (n) => n.toExponential(),
  pointZero: (n) => (Number.isInteger(n) ? n.toFixed(1) : String(n)),
  grouped,
  comma: (n) => swapped(String(n)),
  groupedComma: (n) => swapped(grouped(n)),
  spaced: (n) => swapped(grouped(n).replaceAll(',', '\u00a0')),
};
const ENCODINGS = {
  utf8: (text) => Buffer.from(text),
  bom: (text) => Buffer.from(`\ufeff${text}`),
  utf16le: (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  utf16be: (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  unmarkedUtf16: (text) => Buffer.from(text, 'utf16le'),
  windows1252: (text) => Buffer.from(text.replaceAll('€', '\x80'), 'latin1'),
};

const words = (units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 6 }).map((text) => text.trim());
const row = fc.tuple(
  words(['a', 'B', 'xé', ' ']).map((text) => `S${text}`),
  words(['a', 'word', ' ', ',', ';', '|', '\t', '"', '\\', 'x€', '\n', '\r\n']),
  fc.integer({ min: 1, max: 1e9 }).map((n) => n / 1000),
  fc.integer({ min: -1e7, max: 1e7 }),
  fc.tuple(fc.integer({ min: 1950, max: 2030 }), fc.integer({ min: 1, max: 12 }), fc.integer({ min: 1, max: 28 })),
);
// Its date and its price can each be read in only one way.
const SETTLING_ROW = ['Last', '', 12.5, 1, [2020, 3, 25]];

const dialect = fc.record({
  delimiter: fc.constantFrom(',', ';', '\t', '|'),
  lineEnds: fc.array(fc.constantFrom('\n', '\r\n', '\r'), { minLength: 1, maxLength: 2 }),
  encoding: fc.constantFrom(...Object.keys(ENCODINGS)),
  dates: fc.constantFrom(...Object.keys(DATE_FORMS)),
  numbers: fc.constantFrom(...Object.keys(NUMBER_FORMS)),
  header: fc.option(fc.shuffledSubarray([0, 1, 2, 3, 4, 5], { minLength: 6 }), { freq: 3 }),
  top: fc.constantFrom('', 'title', 'sep'),
  quoteAll: fc.boolean(),
  spare: fc.nat(2),
  padded: fc.boolean(),
  blanks: fc.boolean(),
  repeatHeader: fc.boolean(),
  finalEnd: fc.boolean(),
  gzip: fc.boolean(),
});

function write(rows, form) {
  const quote = (cell) =>
    form.quoteAll || cell.includes(form.delimiter) || /["\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
  const line = (cells) =>
    (form.header ?? [0, 1, 2, 3, 4]).map((i) => quote(cells[i])).join(form.delimiter + (form.padded ? ' ' : '')) +
    form.delimiter.repeat(form.spare);
  const number = NUMBER_FORMS[form.numbers];
  const lines = rows.map(([shop, note, price, units, day]) =>
    line([shop, note, number(price), number(units), DATE_FORMS[form.dates](...day), 'extra']),
  );
  if (form.blanks) lines.splice(1, 0, '', '  ', form.delimiter.repeat(4));
  if (form.header) {
    const header = line([...NAMES.map((name) => (form.padded ? name.toUpperCase() : name)), 'Other column']);
    if (form.repeatHeader) lines.splice(lines.length >> 1, 0, header);
    lines.unshift(...{ '': [], title: ['Sales by shop', ''], sep: [`sep=${form.delimiter}`] }[form.top], header);
  }
  const text = lines.map((content, i) => content + form.lineEnds[i % form.lineEnds.length]).join('');
  const bytes = ENCODINGS[form.encoding](form.finalEnd ? text : text.replace(/[\r\n]+$/, ''));
  return form.gzip ? gzipSync(bytes) : bytes;
}

test('one table reads the same in any dialect, whole, piped, in splits and converted', async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.array(row, { maxLength: 12 }),
      dialect,
      fc.integer({ min: 20, max: 300 }),
      async (some, form, size) => {
        const rows = [...some, SETTLING_ROW];
        const content = write(rows, form);
        const whole = await read(content);
        expect(whole.rejects).toEqual([]);
        expect(whole.rows).toEqual(rows.map((cells) => [...cells.slice(0, 4), at(DATE_FORMS.iso(...cells[4]))]));
        expect(await readPiped(content, size)).toEqual(whole);
        expect(await readInSplits(content, size)).toEqual(whole);
        expect(await readConverted(content, (size % 4) + 1)).toEqual(whole);
      },
    ),
    fuzzing(80),
  );
});

test.each(['shop|note|price|units|day\n', ''])(
  'a bar that every row quotes is text, under the header %j',
  async (header) => {
    const { rows, rejects } = await read(Buffer.from(header + 'S|"tea|cake"|2.5|1|2020-03-25\n'.repeat(5)));
    expect(rejects).toEqual([]);
    expect(rows).toEqual(Array(5).fill(['S', 'tea|cake', 2.5, 1, at('2020-03-25')]));
  },
);

import fc from 'fast-check';
import { Failure } from '../../lib/base/errors.ts';
import { parseKeySpecs, specEnd, specStart } from '../../lib/hadoop/key-spec.ts';
import { fuzzing } from '../support/fuzz.ts';

const written = ({ startField, startByte, endField, endByte, numeric, reverse }) =>
  `-k${startField}.${startByte},${endField}.${endByte}${numeric ? 'n' : ''}${reverse ? 'r' : ''}`;

function select(key, options, separator = '.') {
  const [spec] = parseKeySpecs(options).specs;
  const place = [Buffer.from(`<${key}>`), 1, key.length + 1, Buffer.from(separator), spec];
  const start = specStart(...place);
  return start < 0 ? undefined : place[0].toString('latin1', start, specEnd(...place));
}

test.each([
  ['', [], []],
  ['-k 2 -k1.2n,3.4r', ['-k2.1,0.0', '-k1.2,3.4nr'], []],
  ['-k1,1n -k2,2 -r', ['-k1.1,1.0n', '-k2.1,2.0r'], []],
  ['-nr', ['-k1.1,0.0nr'], []],
  ['-rn -t, -k', ['-k1.1,0.0'], ['-rn', '-t,', '-k']],
])('reads %j', (options, specs, ignored) => {
  const parsed = parseKeySpecs(options);
  expect({ specs: parsed.specs.map(written), ignored: parsed.ignored }).toEqual({ specs, ignored });
});

test.each(['-k1g', '-k1,', '-kn', '-k1.', '-k1,2,3', '-k99999999999'])('refuses %s', (options) => {
  expect(() => parseKeySpecs(options)).toThrow(`"${options}" is no key spec`);
});

test('any options are refused or read, and read the same when written out again', () => {
  const texts = fc.string({
    unit: fc.constantFrom('-k', ' ', '-', '1', '23', '0', '.', ',', 'n', 'r', 'x'),
    maxLength: 9,
  });
  fc.assert(
    fc.property(texts, (options) => {
      let specs;
      try {
        ({ specs } = parseKeySpecs(options));
      } catch (error) {
        return error instanceof Failure;
      }
      return parseKeySpecs(specs.map(written).join(' ')).specs.map(written).join() === specs.map(written).join();
    }),
    fuzzing(2000),
  );
});

test('selects the bytes that splitting the key into fields gives', () => {
  const keys = fc.string({ unit: fc.constantFrom(...'abc.'), maxLength: 10 });
  const [first, last] = [fc.integer({ min: 1, max: 4 }), fc.nat(4)];
  fc.assert(
    fc.property(keys, first, first, last, last, (key, startField, startByte, endField, endByte) => {
      const fields = key.split('.');
      const offsetOf = (field) => fields.slice(0, field - 1).reduce((sum, { length }) => sum + length + 1, 0);
      const start = offsetOf(startField) + startByte - 1;
      const isOpen = endField === 0 || endField > fields.length;
      const end = isOpen ? key.length : offsetOf(endField) + (endByte || fields[endField - 1].length);
      const expected = start < key.length ? key.slice(start, end) : undefined;
      return select(key, `-k${startField}.${startByte},${endField}.${endByte}`) === expected;
    }),
    fuzzing(2000),
  );
});

test('overshoots after the first field of a longer separator, as Hadoop does', () => {
  expect([select('ab::cd::ef', '-k1,1', '::'), select('ab::cd::ef', '-k2,2', '::')]).toEqual(['ab', 'cd:']);
});

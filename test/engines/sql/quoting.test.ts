import fc from 'fast-check';
import { hive, spark } from '../../../lib/engines/sql/dialects.ts';
import { exactGlob, literal, verbatim } from '../../../lib/engines/sql/quoting.ts';
import { execute } from '../../support/run.ts';

const awkward = fc.string({ unit: fc.constantFrom(...`'"\\;\${}[]*?, \n\t-#%u0aé😀`) });
const SEEDED = { seed: 9, numRuns: 300 };

// The two escapes that a literal uses mean the same in JSON.
const unquoted = (sql) => JSON.parse(`"${sql.slice(1, -1).replaceAll('"', '\\"')}"`);

test('a literal stands for its text, in ASCII with no quote, semicolon or dollar sign', () => {
  fc.assert(
    fc.property(awkward, (text) => {
      expect(literal(text)).toMatch(/^'[ -#%&(-:<-~]*'$/);
      expect(unquoted(literal(text))).toBe(text);
    }),
    SEEDED,
  );
});

test('a glob has no wildcard, quote, semicolon or dollar sign of the text left', () => {
  fc.assert(
    fc.property(awkward, (text) => {
      const glob = exactGlob(text);
      expect(glob.replace(/\[\\x\w\w]/g, '')).not.toMatch(/['"\\;${}[\]*?,\n]/);
      expect(glob.replace(/\[\\x(\w\w)]/g, (_, code) => String.fromCharCode(parseInt(code, 16)))).toBe(text);
    }),
    SEEDED,
  );
});

test("a shell gets Spark's command word for word", () => {
  const words = fc.sample(awkward, { seed: 9, numRuns: 100 });
  const command = unquoted(spark.using(['printf', '%s\\0', ...words], []));
  expect(execute('sh', ['-c', command]).stdout.split('\0')).toEqual([...words, '']);
});

test("Hive's command has quotes around a word with spaces, as no shell reads it", () => {
  expect(hive.using(['/my $tools/node', 'a.cjs'], [])).toBe(`'"/my $tools/node" a.cjs'`);
});

test.each([';', '${', '\\', '\n', "'", '"'])('Hive refuses a command with %j', (culprit) => {
  expect(() => hive.using([`/a${culprit}b/node`], [])).toThrow(
    `Hive has no way to write the ${JSON.stringify(culprit)}`,
  );
});

test('where Hive reads no escapes, a text takes the quotes that it does not hold', () => {
  expect(verbatim(`it's`, 'x')).toBe(`"it's"`);
  expect(verbatim(`"a"`, 'x')).toBe(`'"a"'`);
  expect(() => verbatim(`"it's"`, 'the folder')).toThrow(/in the folder/);
});

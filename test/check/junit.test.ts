import fc from 'fast-check';
import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { junitOf } from '../../lib/check/junit.ts';

const reportOf = (folder, reason) => junitOf([{ folder, status: 'FAILED', reason, seconds: 1 }], 1);

test('is well-formed XML whatever the text', () => {
  const unit = fc.constantFrom(...'<>&"\'\0\x1b\t\r\n\uffff😀a', ']]>', '\ud800', '&amp;');
  fc.assert(
    fc.property(fc.string({ unit }), fc.string({ unit }), (folder, reason) => {
      const xml = reportOf(folder, reason);
      expect(XMLValidator.validate(xml)).toBe(true);
      expect(xml).toMatch(/^[\t\n -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]*$/u);
    }),
    { seed: 1 },
  );
});

test('keeps the text', () => {
  const parser = new XMLParser({ ignoreAttributes: false, attributeNamePrefix: '' });
  expect(parser.parse(reportOf('a&b/"c"', '<one>\n]]> &amp;')).testsuites.testsuite.testcase).toMatchObject({
    classname: 'a&b',
    name: '"c"',
    failure: { message: '<one>', '#text': '<one>\n]]> &amp;' },
  });
});

import { basename, dirname, resolve } from 'node:path';
import type { Verdict } from './check-cases.ts';

// XML 1.0 has no way at all to write the other characters.
const NOT_XML = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

/** The verdicts as a JUnit report, which CI servers show case by case. */
export function junitOf(verdicts: readonly Verdict[], seconds: number): string {
  const count = (status: Verdict['status']): number => verdicts.filter((each) => each.status === status).length;
  const totals = `tests="${verdicts.length}" failures="${count('FAILED')}" errors="0" time="${seconds.toFixed(3)}"`;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites ${totals}>`,
    `  <testsuite name="mrpipe check" ${totals} skipped="${count('skipped')}">`,
    ...verdicts.map(testCase),
    '  </testsuite>',
    '</testsuites>\n',
  ].join('\n');
}

function testCase({ folder, status, reason, seconds }: Verdict): string {
  const [group, name] = [dirname(folder), basename(resolve(folder))].map(attribute);
  const start = `    <testcase classname=${group} name=${name} time="${seconds.toFixed(3)}"`;
  if (reason === undefined) return `${start}/>`;
  const tag = status === 'skipped' ? 'skipped' : 'failure';
  return `${start}>\n      <${tag} message=${attribute(reason.split('\n')[0])}>${escape(reason)}</${tag}>\n    </testcase>`;
}

function attribute(text: string): string {
  return `"${escape(text).replace(/[\t\n]/g, reference)}"`;
}

function escape(text: string): string {
  return text.replace(NOT_XML, (char) => `\\u{${char.charCodeAt(0).toString(16)}}`).replace(/[<>&"\r]/g, reference);
}

function reference(char: string): string {
  return { '<': '&lt;', '>': '&gt;', '&': '&amp;', '"': '&quot;' }[char] ?? `&#${char.charCodeAt(0)};`;
}

import { mkdirSync, realpathSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { chunksOfFile } from '../base/descriptors.ts';
import { UsageError } from '../base/errors.ts';
import { writeWholeFile } from '../storage/write-file.ts';
import type { Verdict } from './check-cases.ts';

// XML 1.0 has no way at all to write the other characters.
const NOT_XML = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

const OWN_REPORT = /^<\?xml [^\n]*\n<testsuites [^\n]*\n {2}<testsuite name="mrpipe check" /;

/** Removes the report of an earlier run, which must not stand for one that is cut short. Any other file is refused. */
export function clearReport(path: string): void {
  if (holdsReport(path)) rmSync(realpathSync(path));
  mkdirSync(dirname(path), { recursive: true });
}

export async function writeReport(path: string, report: string): Promise<void> {
  // A case may have put a file there since the run began.
  holdsReport(path);
  await writeWholeFile(path, [report]);
}

// An empty file, a device and a pipe hold nothing that could be lost.
function holdsReport(path: string): boolean {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats || (!stats.isDirectory() && (!stats.isFile() || stats.size === 0))) return false;
  const [start] = stats.isFile() ? chunksOfFile(path, 1024) : [];
  if (OWN_REPORT.test(start?.toString() ?? '')) return true;
  throw new UsageError(
    `${path} exists, and is no report of mrpipe check, so it is never replaced. Choose another --junit.`,
  );
}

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

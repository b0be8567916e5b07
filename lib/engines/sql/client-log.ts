import type { Exit } from '../../process/child.ts';
import { keepEnds } from '../../process/log.ts';
import { pathPart } from '../../storage/hadoop/paths.ts';
import { Failure } from '../../base/errors.ts';
import { TaskFailed } from '../task-failure.ts';
import { JOB_NAME_SETTING } from './generate.ts';
import type { Translation } from './translate.ts';

const LINES_AT_EACH_END = 300;
const STEP_MARK = new RegExp(`${JOB_NAME_SETTING}[=\\t]mrpipe .* step (\\d+) `);
// A script's own stack trace is indented with spaces.
const JAVA_FRAME = /^\t(at |\.\.\. \d+ )/;

/** What a client has printed since the current step began. */
export class ClientLog {
  /** From 0. Undefined while the client starts. */
  step: number | undefined;
  applicationId: string | undefined;
  status = '';
  /** The first and the last lines. A lone tab replaces each Java stack, to mark the end of the message above it. */
  readonly lines: string[] = [];

  add(line: string): void {
    const mark = STEP_MARK.exec(line);
    if (mark) {
      if (this.step !== Number(mark[1]) - 1) [this.lines.length, this.status] = [0, ''];
      this.step = Number(mark[1]) - 1;
      return;
    }
    this.applicationId = /\bapplication_\d+_\d+/.exec(line)?.[0] ?? this.applicationId;
    this.status = /^reporter:status:(.*)/.exec(line)?.[1] ?? /map = .*%/.exec(line)?.[0] ?? this.status;
    if (line.startsWith('reporter:')) return;
    if (!JAVA_FRAME.test(line)) keepEnds(this.lines, line, LINES_AT_EACH_END);
    else if (this.lines.at(-1) !== '\t') keepEnds(this.lines, '\t', LINES_AT_EACH_END);
  }
}

const LINES_SHOWN = 8;
const NOT_FOUND = 127;

// Spark quotes the end of a script's stderr: in its exception, or in its log if the pipe broke first.
const SPARK_SCRIPT = /Subprocess exited with status (\d+)\. Error: ([^]*?)\.\n(?:\t\n|$)/;
const SPARK_BROKEN_PIPE = /ERROR SparkScriptTransformation\w+: (?!Thread-)(.+(?:\n(?!\d\d\/\d\d\/\d\d ).+)*)/;
// Hive copies it into a task's own stderr, which is the client's in local mode.
const HIVE_SCRIPT = /Script failed with code (\d+)|\[?Error 2000[013]\]?|return code 2000[013]/;
const HIVE_OWN = /^(\d{4}-\d\d-\d\d \d\d:|\d\d:\d\d:\d\d\.\d+ \[|Caused by: |(java|org\.apache)\.[\w.$]+(:|$)|\t)/;
const ERROR_LINE = /^(Caused by: |FAILED: |Error\b|Exception\b|\[[A-Z_.]+\] |[\w.$]+(Exception|Error)\b)/;

const CLIENT_ADVICE: [sign: RegExp, advice: string][] = [
  [
    /No current connection/,
    'From Hive 4 on, hive is Beeline, which needs a server. Add --jdbc-url, such as jdbc:hive2://server:10000.',
  ],
  [
    /Permission denied: user=.*mrpipe-staged-/,
    'The server works as a user of its own, who may not use the staging folder. Add --staging with a folder ' +
      'whose default ACL lets both that user and you read and write.',
  ],
];

interface ScriptFailure {
  exitCode?: number;
  stderr: string;
}

/** The error for a client's failure, with a script's own message if a script was the cause. */
export function clientFailure(program: string, ending: Exit, log: ClientLog, translation: Translation): Failure {
  const step = log.step === undefined ? undefined : translation.steps.at(log.step);
  const script = step && (sparkScript(log.lines) ?? hiveScript(log.lines));
  if (step && script) {
    const advice = adviceFor(script, log);
    return new TaskFailed({ step: step.name, task: 'a script', ...script, advice });
  }
  const how = ending.signal ? `was killed by ${ending.signal}` : `ended with exit code ${ending.exitCode}`;
  // Beeline repeats the URL that it could not connect to.
  const said = errorsIn(log.lines)
    .map((line) => line.replace(/(password=)[^;\s]*/gi, '$1***'))
    .map((line) => `    ${withUsersNames(line, translation.names)}`);
  const what = `${program} ${how} ${step ? `in step ${step.name}` : 'before the first step'}.`;
  const advice = CLIENT_ADVICE.filter(([sign]) => log.lines.some((line) => sign.test(line))).map(([, words]) => words);
  return new Failure(said.length === 0 ? what : [`${what} It said:`, '', ...said, ...advice].join('\n'));
}

function sparkScript(lines: readonly string[]): ScriptFailure | undefined {
  const text = `${lines.join('\n')}\n`;
  const exit = SPARK_SCRIPT.exec(text);
  if (exit) return { exitCode: Number(exit[1]), stderr: withoutReports(exit[2]) };
  const logged = /IOException: (Broken pipe|Stream closed)/.test(text) && SPARK_BROKEN_PIPE.exec(text);
  return logged ? { stderr: withoutReports(logged[1]) } : undefined;
}

function withoutReports(stderr: string): string {
  return stderr.replace(/^reporter:.*\n?/, '');
}

function hiveScript(lines: readonly string[]): ScriptFailure | undefined {
  const signs = lines.map((line) => HIVE_SCRIPT.exec(line)).filter((match) => match !== null);
  if (signs.length === 0) return undefined;
  const code = signs.map((match) => match.at(1)).find((each) => each !== undefined);
  const start = lines.map((line) => line.startsWith('Job running in-process')).lastIndexOf(true);
  const during = start < 0 ? [] : lines.slice(start + 1);
  const end = during.findIndex((line) => line.startsWith('Ended Job'));
  const stderr = during.slice(0, end < 0 ? undefined : end).filter((line) => line !== '' && !HIVE_OWN.test(line));
  return { exitCode: code === undefined ? undefined : Number(code), stderr: stderr.join('\n') };
}

function adviceFor({ exitCode, stderr }: ScriptFailure, { applicationId }: ClientLog): string | undefined {
  if (exitCode === NOT_FOUND)
    return 'If the workers have no Node, add --ship-node. If it is elsewhere, add --node PATH.';
  if (stderr.trim() !== '' || applicationId === undefined) return undefined;
  return `Its stderr is in the cluster's logs: yarn logs -applicationId ${applicationId} -log_files stderr`;
}

function errorsIn(lines: readonly string[]): string[] {
  const said = lines.filter((line) => line.trim() !== '');
  const errors = said.filter((line) => ERROR_LINE.test(line)).map((line) => line.replace(/^Caused by: /, ''));
  return [...new Set(errors.length > 0 ? errors : said)].slice(-LINES_SHOWN).map((line) => line.slice(0, 500));
}

function withUsersNames(line: string, names: ReadonlyMap<string, string>): string {
  return line.replace(/\b[a-z][a-z0-9]*:\/[\w./=+@:-]*\w/g, (uri) => names.get(uri) ?? names.get(pathPart(uri)) ?? uri);
}

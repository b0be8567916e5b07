import { setMaxListeners } from 'node:events';
import { createReadStream, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describeError, Failure } from '../base/errors.ts';
import { quoteCommand } from '../base/shell.ts';
import { codecOfFile, decompress } from '../codecs/codecs.ts';
import { writeWholeFile } from '../storage/write-file.ts';
import { copyCase } from './case-copy.ts';
import { commandOf, type Ending, needsCluster, reasonToSkip, runMrpipe } from './case-command.ts';
import { describeDifference } from './difference.ts';
import { CASE_FILES, type GoldenCase, readCase } from './golden-case.ts';

const SECONDS = { local: 120, cluster: 1800 };
// Shaking runs a job about this many times.
const SHAKEN_RUNS = 10;
const STDERR_LINES_SHOWN = 40;

export interface CheckSettings {
  /** Arguments added to each case's own. */
  more: string[];
  update: boolean;
  shake: boolean;
  tolerance?: number;
  /** The time limit of each process. */
  seconds?: number;
  signal: AbortSignal;
}

export interface Verdict {
  folder: string;
  status: 'ok' | 'updated' | 'skipped' | 'FAILED';
  /** Why it failed or was skipped. The first line stands by itself. */
  reason?: string;
  seconds: number;
}

/** Runs one case. `scratch` is a path that it may make into a folder. Only an interruption throws. */
async function checkCase(folder: string, scratch: string, settings: CheckSettings): Promise<Verdict> {
  const start = performance.now();
  const verdict = (status: Verdict['status'], reason?: string): Verdict => {
    return { folder, status, reason, seconds: (performance.now() - start) / 1000 };
  };
  try {
    const golden = readCase(folder, settings.update);
    const reason = reasonToSkip(golden.words, settings.more);
    return reason ? verdict('skipped', reason) : verdict(await checkOutcome(golden, scratch, settings));
  } catch (error) {
    settings.signal.throwIfAborted();
    return verdict('FAILED', describeError(error));
  }
}

async function checkOutcome(golden: GoldenCase, scratch: string, settings: CheckSettings): Promise<'ok' | 'updated'> {
  const { folder, words, expected } = golden;
  const run = (command: string[], runs: number = 1): Promise<Ending> => {
    const seconds = runs * (settings.seconds ?? SECONDS[needsCluster(command) ? 'cluster' : 'local']);
    // A script writes where it likes, so each of its runs has a fresh copy of the case.
    const cwd = words[0] === 'sandbox' ? copyCase(folder, scratch) : folder;
    return runMrpipe(command, cwd, { seconds, signal: settings.signal });
  };
  const ending = await run(commandOf(words, settings.more, scratch));
  if ('messages' in expected) return checkFailure(ending, expected.messages, folder, settings.update);
  if (ending.exitCode !== 0)
    throw failure(`mrpipe ${quoteCommand([...words, ...settings.more])} ${ending.how}`, ending);

  const actual = words[0] === 'streaming' ? await readParts(scratch) : ending.stdout;
  const isSame = expected.output?.equals(actual);
  if (expected.output && !isSame && !settings.update) {
    throw new Failure(`the output is not that of ${CASE_FILES.output}\n${describeDifference(expected.output, actual)}`);
  }
  // This comes before the update, so that one of several possible outputs is not recorded as the right one.
  if (settings.shake && ['run', 'streaming', 'sandbox'].includes(words[0])) {
    const options = settings.tolerance === undefined ? [] : ['--tolerance', String(settings.tolerance)];
    const command =
      words[0] === 'sandbox' ? ['sandbox', '--shake', ...options, ...words.slice(1)] : ['shake', ...options, ...words];
    const shaken = await run(command, SHAKEN_RUNS);
    if (shaken.exitCode !== 0)
      throw failure(`mrpipe shake ${shaken.how}`, shaken, words[0] === 'sandbox' ? '' : shaken.stdout.toString());
  }
  if (isSame) return 'ok';
  await writeWholeFile(join(folder, CASE_FILES.output), [actual]);
  return 'updated';
}

async function checkFailure(
  ending: Ending,
  messages: string[],
  folder: string,
  update: boolean,
): Promise<'ok' | 'updated'> {
  if (ending.exitCode === undefined) throw failure(`the command ${ending.how}`, ending);
  if (ending.exitCode === 0)
    throw new Failure(`the command succeeded, but ${CASE_FILES.error} says that it must fail.`);
  const missing = messages.filter((message) => !ending.stderr.includes(message));
  if (messages.length > 0 && missing.length === 0) return 'ok';
  // An update records only the headline, since the rest tends to hold paths and times.
  const lines = ending.stderr.split('\n').filter((line) => line.trim() !== '');
  const headline = lines.findLast((line) => /^mrpipe: (?!warning: )/.test(line)) ?? lines.at(-1);
  if (!update || headline === undefined) {
    const list = missing.map((message) => `missing: ${JSON.stringify(message)}`).join('\n');
    throw failure(`the command failed, but not as ${CASE_FILES.error} says`, ending, list);
  }
  const kept = messages.filter((message) => !missing.includes(message) && !headline.includes(message));
  await writeWholeFile(join(folder, CASE_FILES.error), [`${[headline, ...kept].join('\n')}\n`]);
  return 'updated';
}

function failure(headline: string, { stderr }: Ending, details: string = ''): Failure {
  const lines = stderr.trimEnd().split('\n');
  const log = lines.length > STDERR_LINES_SHOWN ? ['…', ...lines.slice(-STDERR_LINES_SHOWN)] : lines;
  const shown = log.map((line) => line.slice(0, 2000)).join('\n');
  return new Failure([headline, details.trimEnd(), shown].filter(Boolean).join('\n'));
}

/** Runs up to `parallel` cases at once, and reports their verdicts in the order of `folders`. */
export async function checkCases(
  folders: readonly string[],
  { scratch, parallel, ...settings }: CheckSettings & { scratch: string; parallel: number },
  report: (verdict: Verdict) => void,
): Promise<Verdict[]> {
  setMaxListeners(0, settings.signal);
  const verdicts: Verdict[] = [];
  const waiting = folders.entries();
  let reported = 0;
  const work = async (): Promise<void> => {
    for (const [index, folder] of waiting) {
      verdicts[index] = await checkCase(folder, join(scratch, `case-${index}`), settings);
      while (reported in verdicts) report(verdicts[reported++]);
    }
  };
  const workers = Array.from({ length: Math.min(parallel, folders.length) }, work);
  // All must end before any error is thrown, so that no case outlives the scratch folder.
  await Promise.allSettled(workers);
  await Promise.all(workers);
  return verdicts;
}

/** A streaming job's part files, one after another. They are decompressed, as compressed bytes vary with the library. */
async function readParts(folder: string): Promise<Buffer> {
  const names = readdirSync(folder).filter((name) => name.startsWith('part-'));
  const chunks: Buffer[] = [];
  for (const name of names.sort()) {
    const [codec, stored] = [codecOfFile(name), createReadStream(join(folder, name))];
    for await (const chunk of codec ? decompress(codec, stored) : stored) chunks.push(chunk as Buffer);
  }
  return Buffer.concat(chunks);
}

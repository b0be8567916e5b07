import { existsSync, readFileSync } from 'node:fs';
import { counted } from '../base/numbers.ts';
import { type Receipt, totalOf, type Volume } from './shuffle.ts';

/** The cause of a failure, where a script ended with exit code 0 and left no receipt. */
export const NO_RECEIPT = 'the script ended before it had finished its work';

export const STRAY_OUTPUT_ADVICE =
  'Only emit() and result() may write to stdout. Give a child process a pipe or stderr.';

export function readReceipts(path: string): Receipt[] {
  const lines = existsSync(path) ? readFileSync(path, 'utf8').split('\n').slice(0, -1) : [];
  return lines.map((line) => JSON.parse(line) as Receipt);
}

/** The cause of a failure, if a reducer did not read exactly what was written for it. */
export function shuffleFault(written: readonly Volume[], read: Volume = totalOf([])): string | undefined {
  const wanted = totalOf(written);
  if (wanted.records === read.records && wanted.bytes === read.bytes) return undefined;
  const [sent, got] = [wanted, read].map(
    ({ records, bytes }) => `${counted(records, 'line')} of ${counted(bytes, 'byte')}`,
  );
  return `records were lost or changed in the shuffle: ${sent} went in, and ${got} came out`;
}

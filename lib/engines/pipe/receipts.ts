import { statSync } from 'node:fs';
import { withCommas } from '../../base/numbers.ts';
import { NO_RECEIPT, shuffleFault, STRAY_OUTPUT_ADVICE } from '../../protocol/receipts.ts';
import { type Receipt, totalOf, type Volume } from '../../protocol/shuffle.ts';
import { TaskFailed } from '../task-failure.ts';
import { partOf, type Pipeline } from './pipeline.ts';

/**
 * Checks that each script of a pipe finished, and that nothing between them lost or added a line. `earlier` has what
 * went into each earlier step's output. Returns what went into this one's.
 */
export function checkReceipts(
  { step, source, rest }: Pipeline,
  receipts: readonly Receipt[],
  earlier: ReadonlyMap<string, Volume>,
): Volume {
  const fail = (role: string, cause: string, advice?: string): never => {
    throw new TaskFailed({ step: step.name, task: `the pipe's ${role}`, cause, advice, stderr: '' });
  };
  const [mapper, reducer] = ['mapper', 'reducer'].map((kind) => {
    const receipt = receipts.find((each) => each.kind === kind);
    return !receipt && [...source, ...rest].some(({ role }) => role === kind) ? fail(kind, NO_RECEIPT) : receipt;
  });
  const stored = totalOf(step.inputs.flatMap((path) => earlier.get(path) ?? []));
  const fed = step.dataset === undefined ? stored.bytes : source[0].bytes;
  if (mapper && fed !== undefined && mapper.taken !== fed) {
    const cause = `it read ${withCommas(mapper.taken)} of the ${withCommas(fed)} bytes of its input`;
    fail('mapper', cause, 'Nothing else may read its stdin. Give a child process a pipe, or no stdin.');
  }
  const mapped = mapper?.wrote ?? stored;
  const lost = reducer && shuffleFault([mapped], reducer.read);
  if (lost) fail('sort', lost, `Check the sort on the PATH, or use --engine local. ${STRAY_OUTPUT_ADVICE}`);
  const written = reducer?.wrote ?? mapped;
  if (statSync(partOf(step.output)).size === written.bytes) return written;
  return fail(reducer ? 'reducer' : 'mapper', 'something else wrote to its stdout', STRAY_OUTPUT_ADVICE);
}

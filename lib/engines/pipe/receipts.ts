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
  { step, feeds, rest }: Pipeline,
  receipts: readonly Receipt[],
  earlier: ReadonlyMap<string, Volume[]>,
): Volume[] {
  const fail = (role: string, cause: string, advice?: string): never => {
    throw new TaskFailed({ step: step.name, task: `the pipe's ${role}`, cause, advice, stderr: '' });
  };
  const [mappers, reducers] = ['mapper', 'reducer'].map((kind) => {
    const found = receipts.filter((receipt) => receipt.kind === kind);
    const started = [...feeds.flat(), ...rest].filter(({ role }) => role === kind);
    return found.length < started.length ? fail(kind, NO_RECEIPT) : found;
  });
  mappers.forEach(({ taken }, index) => {
    const { bytes = taken } = feeds[index][0];
    if (taken === bytes) return;
    const cause = `it read ${withCommas(taken)} of the ${withCommas(bytes)} bytes of its input`;
    fail('mapper', cause, 'Nothing else may read its stdin. Give a child process a pipe, or no stdin.');
  });
  const mapped =
    mappers.length > 0 ? mappers.map(({ wrote }) => wrote) : step.inputs.flatMap((path) => earlier.get(path) ?? []);
  const lost = step.reducer && shuffleFault(mapped, reducers[0].read);
  if (lost) fail('sort', lost, `Check the sort on the PATH, or use --engine local. ${STRAY_OUTPUT_ADVICE}`);
  const written = step.reducer ? [reducers[0].wrote] : mapped;
  if (statSync(partOf(step.output)).size === totalOf(written).bytes) return written;
  return fail(step.reducer ? 'reducer' : 'mapper', 'something else wrote to its stdout', STRAY_OUTPUT_ADVICE);
}

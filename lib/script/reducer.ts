import { Failure } from '../base/errors.ts';
import { shortened } from '../base/text.ts';
import { parseNote } from '../protocol/notes.ts';
import type { TaskContext } from './context.ts';
import { Group } from './groups.ts';
import { runScript } from './process.ts';
import { RecordCursor } from './record-cursor.ts';
import { looksLikeRecords, onlyReturned, refuseUncalled, refuseUnfinished } from './slips.ts';
import type { TaskSpec } from './run-task.ts';
import type { AnySpec, ScriptJob, ScriptSpec, SideLoaders, Task } from './task.ts';

const SPENT =
  "a reducer read a group's values(), json() or groups() again after their end, and got nothing. " +
  'They are streamed, so to go through them twice, keep them first: const all = [...group.values()].';

interface ReducerSpec<
  J extends ScriptJob,
  Taken extends keyof J['options'],
  Side extends SideLoaders,
> extends ScriptSpec<J, Taken, Side> {
  /** What its records hold, for `--help`. */
  reads: string;
  /** Called once, with all of this task's records. It is not called if there are none, as Hadoop would drop its output. */
  reduce(records: Group, task: Task<J, Taken, Side>): void | Promise<void>;
}

/** Makes this process a reducer. */
export function reducer<
  J extends ScriptJob,
  Taken extends keyof J['options'] = never,
  Side extends SideLoaders = Record<never, never>,
>(spec: ReducerSpec<J, Taken, Side>): void {
  runScript(reducerTask(spec));
}

/**
 * A reducer for `runTask`.
 * @internal
 */
export function reducerTask<
  J extends ScriptJob,
  Taken extends keyof J['options'] = never,
  Side extends SideLoaders = Record<never, never>,
>(spec: ReducerSpec<J, Taken, Side>): TaskSpec {
  const work = (context: TaskContext): Promise<void> => {
    refuseUncalled(spec, ['reduce']);
    const task = context.task as Task<J, Taken, Side>;
    const onSpent = (): void => context.reporter.doubt(SPENT, true);
    return reduceInput(context, (records) => records && spec.reduce(records, task), onSpent);
  };
  return { kind: 'reducer', script: spec as AnySpec, reads: `sorted lines of ${spec.reads}`, work };
}

/**
 * Hands a task's sorted records to `reduce`, or undefined if there are none.
 * @internal
 */
export async function reduceInput(
  context: TaskContext,
  reduce: (records: Group | undefined) => unknown,
  onSpent?: () => void,
): Promise<void> {
  const { io, reporter, output, role } = context;
  const { rules } = context.environment;
  const input = reporter.isStandalone && io.resortedInput ? await io.resortedInput() : io.input();
  const cursor = new RecordCursor(input, (line) => passOn(line, context));
  cursor.onSpent = onSpent;
  context.place = () => placeOf(cursor);
  if (role === 'combiner') output.inspect = (line) => checkKeyKept(line, cursor, rules?.keyFields ?? 1);
  // A combiner sees only part of a group in any case.
  const grouping = rules && role === 'combiner' ? { ...rules, partitionFields: 0 } : rules;
  const records = cursor.hasRecord ? new Group(cursor, grouping) : undefined;
  const returned = await reduce(records);
  refuseUnfinished('reduce', returned);
  if (output.records === 0 && Array.isArray(returned) && returned.some(looksLikeRecords)) throw onlyReturned('reduce');
  // Hadoop fails a task that leaves input unread.
  if (records) Group.skip(records);
  context.input.read = { records: cursor.lineNumber, bytes: cursor.bytesRead };
}

/** The notes of this step's mappers reach the launcher through its reducers. */
function passOn(line: string, { reporter, output, role }: TaskContext): void {
  const { step, note } = parseNote(line);
  if (note.kind === 'failed') throw new Failure('an earlier script in this pipe failed, so there is no result.');
  if (step !== reporter.step) return;
  output.writeNote(`${line.trimEnd()}\n`);
  if (role !== 'combiner') reporter.relay(note);
}

/** Reading is one line ahead, so the record at fault is one of two. */
function placeOf({ lineBefore, line, lineNumber }: RecordCursor): string {
  const [last, next] = [lineBefore, line].map((each) =>
    each === undefined ? 'none' : JSON.stringify(shortened(each, 200)),
  );
  return `line ${lineNumber} of its input. The last record read: ${last}. The next: ${next}`;
}

/** Hadoop neither sorts nor partitions a combiner's output again, so a changed key would split a group. */
function checkKeyKept(written: string, cursor: RecordCursor, keyFields: number): void {
  const keyOf = (line?: string): string | undefined => line?.split('\t', keyFields).join('\t');
  const key = keyOf(written);
  if (key === keyOf(cursor.lineBefore) || key === keyOf(cursor.line)) return;
  throw new Failure(
    `a combiner must keep its keys, but this one wrote ${JSON.stringify(key)} for ${JSON.stringify(keyOf(cursor.lineBefore))}. ` +
      'Put the key columns first, or take the combiner out of the step.',
  );
}

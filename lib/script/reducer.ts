import type { TaskContext } from './context.ts';
import { Group } from './groups.ts';
import { LineReader } from './line-reader.ts';
import { runScript } from './process.ts';
import { RecordCursor } from './record-cursor.ts';
import type { TaskSpec } from './run-task.ts';
import type { AnySpec, ScriptJob, ScriptSpec, SideLoaders, Task } from './task.ts';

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

/** A reducer for `runTask`. */
export function reducerTask<
  J extends ScriptJob,
  Taken extends keyof J['options'] = never,
  Side extends SideLoaders = Record<never, never>,
>(spec: ReducerSpec<J, Taken, Side>): TaskSpec {
  const work = (context: TaskContext): Promise<void> =>
    reduceInput(context, (records) => records && spec.reduce(records, context.task as Task<J, Taken, Side>));
  return { kind: 'reducer', script: spec as AnySpec, reads: `sorted lines of ${spec.reads}`, work };
}

/** Hands a task's sorted records to `reduce`, or undefined if there are none. */
export async function reduceInput(
  context: TaskContext,
  reduce: (records: Group | undefined) => void | Promise<void>,
): Promise<void> {
  const { io, reporter, output } = context;
  const input = reporter.isStandalone && io.resortedInput ? await io.resortedInput() : io.input();
  const cursor = new RecordCursor(new LineReader(input), context);
  context.place = () => cursor.place;
  if (context.role === 'combiner') output.inspect = (line) => cursor.checkKeyKept(line);
  await reduce(cursor.line === undefined ? undefined : new Group(cursor));
  // Hadoop fails a task that leaves input unread.
  while (cursor.line !== undefined) cursor.advance();
}

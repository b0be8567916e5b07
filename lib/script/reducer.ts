import { STDIN } from './descriptors.ts';
import { Group } from './groups.ts';
import { LineReader } from './line-reader.ts';
import { localeMayInterleave, sortedStdin } from './locale.ts';
import { RecordCursor } from './record-cursor.ts';
import { runScript } from './run-script.ts';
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
  runScript(spec as AnySpec, { name: 'reducer', reads: `sorted lines of ${spec.reads}` }, async (script) => {
    const mustSort = script.reporter.isBare && localeMayInterleave();
    const cursor = new RecordCursor(new LineReader(mustSort ? await sortedStdin() : STDIN), script);
    script.place = () => cursor.place;
    if (script.role === 'combiner') script.output.inspect = (line) => cursor.checkKeyKept(line);
    if (cursor.line !== undefined) await spec.reduce(new Group(cursor), script.task as Task<J, Taken, Side>);
    // Hadoop fails a task that leaves input unread.
    while (cursor.line !== undefined) cursor.advance();
  });
}

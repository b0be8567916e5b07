import { Failure } from '../protocol/errors.ts';
import { NOTE_PREFIX, parseNote } from '../protocol/notes.ts';
import { STDIN } from './descriptors.ts';
import { Group, type Cursor } from './groups.ts';
import { LineReader } from './line-reader.ts';
import { localeMayInterleave, sortedStdin } from './locale.ts';
import { runScript, type AnySpec, type Script } from './run-script.ts';
import type { ScriptJob, ScriptSpec, SideLoaders, Task } from './task.ts';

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
    if (cursor.line !== undefined) await spec.reduce(new Group(cursor), script.task as Task<J, Taken, Side>);
    // Hadoop fails a task that leaves input unread.
    while (cursor.line !== undefined) cursor.advance();
  });
}

/** Steps over notes, and passes on those of this step's mappers. */
class RecordCursor implements Cursor {
  line: string | undefined;
  lineNumber = 0;
  private readonly reader: LineReader;
  private readonly script: Script;

  constructor(reader: LineReader, script: Script) {
    this.reader = reader;
    this.script = script;
    this.advance();
  }

  advance(): void {
    let line = this.reader.next();
    for (; line?.startsWith(NOTE_PREFIX); line = this.reader.next()) this.passOn(line);
    this.line = line;
    this.lineNumber = this.reader.lineNumber;
  }

  private passOn(line: string): void {
    const { step, note } = parseNote(line);
    if (note.kind === 'failed') throw new Failure('an earlier script in this pipe failed, so there is no result.');
    if (step === this.script.reporter.step) this.script.output.write(`${line.trimEnd()}\n`);
  }
}

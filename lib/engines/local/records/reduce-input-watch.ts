import { withVisibleControls, shortened } from '../../../base/text.ts';
import { framingOf } from '../../../hadoop/fields.ts';
import { formOf } from '../../../hadoop/formats.ts';
import { KEY_FIELD_PARTITIONER } from '../../../hadoop/partitioners.ts';
import type { Step } from '../../../hadoop/step.ts';
import { type Task, TaskFault } from '../task.ts';
import type { PairSink } from './pairs.ts';

// Comparing each value with the one before would slow a long run, and the first ones show how the values come.
const COMPARED = 10_000;
const NEVER_RAN = /SyntaxError|IndentationError|TabError|syntax error|ImportError|ModuleNotFoundError/i;
const SEPARATORS = [',', ';', '|', ' '];

/** Notes how the input of a reducer or a combiner differs from what `sort` gives it in a pipe, to explain a failure. */
export class ReduceInputWatch implements Pick<PairSink, 'add'> {
  private readonly step: Step;
  private readonly next: Pick<PairSink, 'add'>;
  private hasValues: boolean;
  private leftToCompare: number;
  private last: { key: Buffer; value: Buffer } | undefined;
  private unsortedKey: string | undefined;

  constructor(step: Step, next: Pick<PairSink, 'add'>) {
    const isText = (['map.output', 'reduce.input'] as const).every((at) => formOf(step.properties, at) === 'text');
    this.step = step;
    this.next = next;
    this.hasValues = !isText || !step.mapper;
    this.leftToCompare = isText ? COMPARED : 0;
  }

  add(bytes: Buffer, keyStart: number, keyEnd: number, valueStart: number, valueEnd: number): void {
    this.hasValues ||= valueEnd > valueStart;
    if (this.leftToCompare > 0) this.compare(bytes.subarray(keyStart, keyEnd), bytes.subarray(valueStart, valueEnd));
    this.next.add(bytes, keyStart, keyEnd, valueStart, valueEnd);
  }

  /** Adds advice to the task's fault, if that is the script's own failure and has none. */
  explain({ error, reports, run }: Task, role: string, isEmpty: boolean): void {
    if (!(error instanceof TaskFault) || run.ownScripts) return;
    if (isEmpty) error.details.hadNoInput = true;
    const { exitCode, signal } = error.details;
    const crashed = signal ? /^SIG(SEGV|ABRT|FPE|BUS)$/.test(signal) : exitCode && exitCode !== 126 && exitCode !== 127;
    if (!crashed || NEVER_RAN.test(reports.log.text())) return;
    error.details.advice ??= isEmpty ? this.onNoInput() : (this.onNoValues(role) ?? this.onOrder(role));
  }

  private compare(key: Buffer, value: Buffer): void {
    const { last } = this;
    this.leftToCompare--;
    if (last?.key.equals(key) && last.value.compare(value) > 0)
      [this.unsortedKey, this.leftToCompare] = [key.toString(), 0];
    this.last = { key: Buffer.from(key), value: Buffer.from(value) };
  }

  private onNoInput(): string {
    const why =
      this.step.reducers > 1 ? `no key went to it, of ${this.step.reducers} reducers` : 'the mappers sent no records';
    return `This reducer had no input, as ${why}. Hadoop starts it all the same, so have it exit with 0 when its input is empty.`;
  }

  private onNoValues(role: string): string | undefined {
    if (this.hasValues || !this.last) return undefined;
    const { separator, keyFields } = framingOf(this.step).mapOutput;
    const line = this.last.key.toString();
    const seen = `such as ${quoted(line)}, so each whole line was its key, and reached the ${role} with a tab after it`;
    if (keyFields > 1) {
      return `The mapper's lines had no value after their ${keyFields} key fields, ${seen}. If the ${role} expects none, have it drop that tab.`;
    }
    const isTab = separator.toString() === '\t';
    const name = isTab ? 'a tab' : quoted(separator.toString());
    const other = isTab && SEPARATORS.find((each) => line.split(each).length === 2);
    const setting = other ? `, or add -D 'stream.map.output.field.separator=${other}' before -input` : '';
    return `No line of the mapper's had ${name} and a value, ${seen}. If the ${role} expects a value, print ${name} before it${setting}.`;
  }

  private onOrder(role: string): string | undefined {
    if (this.unsortedKey === undefined) return undefined;
    const { keyFields } = this.step;
    const cure =
      role === 'combiner'
        ? 'Have the combiner take them in any order.'
        : `To sort on the next field too, add -D stream.num.map.output.key.fields=${keyFields + 1} before -input.` +
          (this.step.reducers > 1 && this.step.properties['mapred.partitioner.class'] !== KEY_FIELD_PARTITIONER
            ? ` To keep a key's lines together, add -D mapreduce.partition.keypartitioner.options=-k1,${keyFields} there too, and -partitioner ${KEY_FIELD_PARTITIONER}.`
            : '');
    return (
      `If the ${role} passes after sort in a pipe, it may rely on the order of values. Hadoop promises none, ` +
      `and those of the key ${quoted(this.unsortedKey)} came unsorted. ${cure}`
    );
  }
}

function quoted(text: string): string {
  return withVisibleControls(JSON.stringify(shortened(text, 60)));
}

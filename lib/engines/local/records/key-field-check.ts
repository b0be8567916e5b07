import { findSeparator, framingOf, separatorOf } from '../../../hadoop/fields.ts';
import { KeyOrder } from '../../../hadoop/key-order.ts';
import type { KeySpec } from '../../../hadoop/key-spec.ts';
import { partitionSpecsOf } from '../../../hadoop/partitioners.ts';
import type { Task } from '../task.ts';

const SEPARATOR = 'mapreduce.map.output.key.field.separator';

/** Warns of a job that sorts or partitions on a field which none of a map task's keys has. Hadoop says nothing. */
export class KeyFieldCheck {
  /** It ends with the first key that has all the fields, so a sound job pays for one look. */
  isInDoubt: boolean;
  private readonly task: Task;
  private readonly separator: Buffer;
  private readonly sorted: number;
  private readonly needed: number;
  private mostSeen = 0;

  constructor(task: Task) {
    const { step, ownScripts } = task.run;
    const lastOf = (specs: KeySpec[] = []): number =>
      Math.max(1, ...specs.flatMap(({ startField, endField }) => [startField, endField]));
    this.task = task;
    this.separator = separatorOf(step.properties, SEPARATOR);
    this.sorted = lastOf(KeyOrder.of(step.properties)?.specs);
    this.needed = Math.max(this.sorted, step.reducers > 1 ? lastOf(partitionSpecsOf(step)) : 1);
    this.isInDoubt = !ownScripts && this.needed > 1;
  }

  see(bytes: Buffer, start: number, end: number): void {
    const { separator } = this;
    let fields = 1;
    for (let at = start; (at = findSeparator(bytes, at, end, separator)) < end; at += separator.length) fields++;
    this.mostSeen = Math.max(this.mostSeen, fields);
    this.isInDoubt = fields < this.needed;
  }

  end(): void {
    if (!this.isInDoubt || this.mostSeen === 0) return;
    const { needed, mostSeen, separator } = this;
    const { step, workers } = this.task.run;
    const { mapOutput } = framingOf(step);
    const widening = `-D stream.num.map.output.key.fields=${needed}`;
    const cure = !mapOutput.separator.equals(separator)
      ? `A key's fields are cut at ${JSON.stringify(separator.toString())}. Check ${SEPARATOR}, or widen the key with ${widening}.`
      : mapOutput.keyFields < needed
        ? `Only the key is looked at. Widen it with ${widening}.`
        : 'Check what the mapper prints.';
    const action = this.sorted > mostSeen ? `sorts on field ${this.sorted}` : `partitions on field ${needed}`;
    const effect = this.sorted > mostSeen ? ', and on Hadoop even equal keys may then not come together' : '';
    const fields = `${mostSeen} field${mostSeen === 1 ? '' : 's'}`;
    workers.warn(
      'key fields',
      `the job ${action}, but the keys of map task ${this.task.id.number} have ${fields}${effect}. ${cure}`,
    );
  }
}

import { mapOutputTypeOf, type PairType, shufflesLineEnds, type Writable } from '../../../hadoop/formats.ts';
import { KeyOrder } from '../../../hadoop/key-order.ts';
import { numberHashOf, numberOrderOf } from '../../../hadoop/number-keys.ts';
import { KEY_FIELD_PARTITIONER, type Partitioner, partitionerOf } from '../../../hadoop/partitioners.ts';
import { integerOf, type Properties } from '../../../hadoop/properties.ts';
import type { Step } from '../../../hadoop/step.ts';
import { storedSize } from '../../../hadoop/stored-writables.ts';
import { stringOf } from '../../../hadoop/writables.ts';
import type { Task } from '../task.ts';
import { KeyFieldCheck } from './key-field-check.ts';
import { KeyTable } from './key-table.ts';
import { Packer } from './packer.ts';
import type { PairSink } from './pairs.ts';
import { randomOf, tieWriterOf } from './ties.ts';

/** The spill of records that no combiner sees. */
export const UNCOMBINED = 0;

const UNEVEN_SPILLS = 4;
// What Hadoop keeps in its sort buffer for each record, besides the record.
const METADATA = 16;

/** Partitions a mapper's pairs into files of packed lines, and numbers the spills that Hadoop would make of them. */
export class MapOutput implements PairSink {
  private readonly task: Task;
  private readonly pairs: PairSink;
  private readonly bufferSize: number;
  private readonly spillSize: number;
  private readonly type: PairType;
  private readonly keyFields: KeyFieldCheck;
  private spill: number;
  private inBuffer = 0;
  private records = 0;
  private bytes = 0;

  constructor(task: Task, combines: boolean, fileOf: (spill: number, partition: number) => string) {
    const { step, variation, maps } = task.run;
    const { reducers } = step;
    const properties: Properties = step.properties;
    this.task = task;
    this.type = mapOutputTypeOf(step);
    this.keyFields = new KeyFieldCheck(task);
    this.spill = combines ? 1 : UNCOMBINED;
    this.bufferSize =
      combines && !variation ? integerOf(properties, 'mapreduce.task.io.sort.mb', 100) * 2 ** 20 : Infinity;
    this.spillSize = this.bufferSize * (Number(properties['mapreduce.map.sort.spill.percent']) || 0.8);

    const random = combines && variation?.combining === 'unevenly' ? randomOf(task, ~variation.seed) : undefined;
    const partitionOf = partitionerFor(step, this.type[0]);
    const inHex = shufflesLineEnds(step);
    const order = keyOrderOf(task);
    const packer = new Packer({
      order,
      inHex,
      tie: tieWriterOf(task, false),
      bucketOf: (bytes, start, end) =>
        (random ? random() % UNEVEN_SPILLS : this.spill) * reducers + partitionOf(bytes, start, end),
      fileOf: (bucket) => fileOf(Math.floor(bucket / reducers), bucket % reducers),
    });
    // The tables of all the running tasks share this process's memory.
    const most = Math.min(2 ** 17, 2 ** 20 / task.run.workers.parallel, maps[task.id.number][0].length + 2 ** 12);
    // Packing would keep apart keys that a comparator finds equal, and which Hadoop interleaves.
    this.pairs = order || variation || inHex ? packer : new KeyTable(packer, 2 ** Math.floor(Math.log2(most)));
  }

  add(bytes: Buffer, keyStart: number, keyEnd: number, valueStart: number, valueEnd: number): void {
    const size =
      storedSize(this.type[0], bytes, keyStart, keyEnd) + storedSize(this.type[1], bytes, valueStart, valueEnd);
    if (this.keyFields.isInDoubt) this.keyFields.see(bytes, keyStart, keyEnd);
    const { spill } = this;
    const isTooLarge = size > this.bufferSize;
    if (isTooLarge) this.startSpill(UNCOMBINED);
    this.pairs.add(bytes, keyStart, keyEnd, valueStart, valueEnd);
    this.records++;
    this.bytes += size;
    this.inBuffer += size + METADATA;
    if (this.inBuffer >= this.spillSize) this.startSpill(spill + 1);
  }

  end(): void {
    void this.pairs.end();
    this.keyFields.end();
    this.task.counts.addRecords('Map output records', this.records);
    this.task.counts.addRecords('Map output bytes', this.bytes);
  }

  private startSpill(spill: number): void {
    void this.pairs.end();
    [this.spill, this.inBuffer] = [spill, 0];
  }
}

export function keyOrderOf({ run }: Task): Pick<KeyOrder, 'write'> | undefined {
  const ofNumbers = numberOrderOf(mapOutputTypeOf(run.step)[0]);
  if (ofNumbers) return ofNumbers;
  const order = KeyOrder.of(run.step.properties);
  if (!order) return undefined;
  order.onOddNumber = (text) => {
    order.onOddNumber = () => {};
    const advice = 'It knows no exponent, plus sign, blank or zero padding: write plain decimals.';
    run.workers.warn('odd number', `Hadoop's numeric order is erratic for "${text.slice(0, 40)}". ${advice}`);
  };
  return order;
}

function partitionerFor(step: Step, keyType: Writable): Partitioner {
  const partitionOf = partitionerOf(step);
  if (step.properties['mapred.partitioner.class'] !== KEY_FIELD_PARTITIONER) {
    const hashOf = numberHashOf(keyType);
    if (!hashOf) return partitionOf;
    return (bytes, start, end) => (hashOf(bytes.subarray(start, end)) & 0x7fffffff) % step.reducers;
  }
  if (keyType === 'text' || keyType === 'long') return partitionOf;
  // The key-field partitioner looks at a key as Java prints it.
  return (bytes, start, end) => {
    const printed = Buffer.from(stringOf(keyType, bytes.subarray(start, end)));
    return partitionOf(printed, 0, printed.length);
  };
}

import { TAB } from '../../../base/lines.ts';
import { Group } from '../../../script/groups.ts';
import { type Picked, pickingMaker, type RowMaker, rowMaker } from '../../encoding/compiled.ts';
import { addKeyField, keyReader } from '../../encoding/keys.ts';
import { RowJson } from '../../encoding/rows.ts';
import type { KeyValue, Row } from '../../encoding/values.ts';
import {
  JOIN_SIDES,
  type JoinNode,
  type JoinSide,
  keepsUnmatched,
  LEFT,
  onlyFilters,
  RIGHT,
} from '../../graph/nodes.ts';
import { andThen, type Push, pushAll, type Receiver, type TaskServices, type Wait, writer } from '../operator.ts';
import type { Place } from '../place.ts';
import { eachGroup, type RecordLayout, type RecordReader, rowAdder } from '../records.ts';
import { fieldsOfPair, type JoinOrders, MissingSide, pairTest } from './joined-rows.ts';
import { JoinKey } from './key.ts';
import { Spool } from './spool.ts';
import { reportJoin } from './tally.ts';

// A record is KEY...  SIDE  ROW  (empty). The right side's tag sorts first, so a reducer has a key's right rows before
// its left ones stream past. The row is in the key, so that the pairs come in the same order on every engine.
//
// Where a joined row starts with the key, ROW leaves the key out. If the record's key then has a number for the row's
// bigint, or a bigint for its number, ROW is followed by a letter for each key field: n for a bigint, and else x.

const TAGS = ['L', '>'].map((tag) => tag.charCodeAt(0));
const TAG_AND_ROW = 2;
const [WAS_BIGINT, WAS_OTHER] = ['n', 'x'];

export function joinLayout({ keys }: JoinNode): RecordLayout {
  const partitionFields = keys[LEFT].length;
  return { keyFields: partitionFields + TAG_AND_ROW, partitionFields, isSingle: false, isRowByRow: true };
}

function rowJsonOf({ parents, keys, hasKeyFirst }: JoinNode, orders: JoinOrders, joinSide: JoinSide): RowJson {
  const { sends } = orders.sides[joinSide];
  const without = hasKeyFirst ? keys[joinSide] : [];
  return new RowJson({ fields: sends ?? parents[joinSide].fields, isCertain: sends !== undefined, without });
}

export function joinWriter(node: JoinNode, orders: JoinOrders, joinSide: JoinSide, services: TaskServices): Receiver {
  const { output } = services;
  const key = new JoinKey(node, joinSide);
  const addRow = rowAdder(node, rowJsonOf(node, orders, joinSide), output);
  const sendsAll = keepsUnmatched(node.type, joinSide);
  const typesOf = (row: Row): string =>
    node.keys[joinSide].map((name) => (typeof row[name] === 'bigint' ? WAS_BIGINT : WAS_OTHER)).join('');
  let rows = 0;
  const write: Push = (row, place) => {
    rows++;
    if (!key.read(row, place) && !sendsAll) return;
    output.beginLine();
    for (let i = 0; i < key.values.length; i++) addKeyField(key.values[i], output);
    output.addByte(TAGS[joinSide]);
    output.addTab();
    addRow(row, place);
    if (key.isRetyped && node.hasKeyFirst) output.addRaw(typesOf(row as Row));
    output.addTab();
    output.endLine();
  };
  return writer(write, () => {
    const kinds = joinSide === LEFT ? ([key.kinds, []] as const) : ([[], key.kinds] as const);
    reportJoin(node, { join: orders.node, kinds, left: joinSide === LEFT ? rows : 0, matched: 0 }, services);
  });
}

export function joinReader(node: JoinNode, orders: JoinOrders, services: TaskServices): RecordReader {
  return (records, account, push) => {
    const joiner = new Joiner(node, orders, services, push);
    return andThen(
      eachGroup(records, node.keys[LEFT], account, (group, place) => joiner.joinGroup(group, place)),
      () => joiner.report(),
    );
  };
}

/** Pushes the joined rows of one key after another. */
class Joiner {
  private readonly node: JoinNode;
  private readonly orders: JoinOrders;
  private readonly services: TaskServices;
  private readonly push: Push;
  private readonly sides: SideReader[];
  private readonly rights = new Spool();
  private readonly readKey: ReturnType<typeof keyReader>;
  private readonly passes: ReturnType<typeof pairTest>;
  /** The kinds of key on each side, which only a reducer with no launcher gathers. */
  private readonly seen: JoinKey[];
  private key: readonly KeyValue[] = [];
  private place!: Place;
  private canMatch = false;
  private matched = 0;
  /** For a row with both sides, with no left and with no right: the latest maker, and the fields that it is for. */
  private readonly makers: ({ make: RowMaker; left: unknown; right: unknown } | undefined)[] = [];

  constructor(node: JoinNode, orders: JoinOrders, services: TaskServices, push: Push) {
    this.node = node;
    this.orders = orders;
    this.services = services;
    this.push = push;
    this.sides = JOIN_SIDES.map((joinSide) => new SideReader(node, orders, joinSide, services));
    this.readKey = keyReader(node.keys[LEFT].length);
    this.passes = pairTest(node, services);
    this.seen = JOIN_SIDES.map((joinSide) => new JoinKey(node, joinSide));
  }

  joinGroup(group: Group, place: Place): Wait {
    const matchedBefore = this.matched;
    this.rights.clear();
    this.key = this.readKey(group.key);
    this.place = place;
    this.canMatch = this.key.every((value) => value !== null && value === value);
    const pushed = pushAll(Group.rest(group), this.takeRecord);
    if (!keepsUnmatched(this.node.type, RIGHT)) return pushed;
    return andThen(pushed, () => (this.matched === matchedBefore ? this.pushPairs(undefined) : undefined));
  }

  report(): void {
    this.rights.clear();
    const kinds = [this.seen[LEFT].kinds, this.seen[RIGHT].kinds] as const;
    reportJoin(this.node, { join: this.orders.node, kinds, left: 0, matched: this.matched }, this.services);
  }

  private readonly takeRecord = (record: string): Wait => {
    const { rights, node } = this;
    const joinSide = record.charCodeAt(0) === TAGS[RIGHT] ? RIGHT : LEFT;
    if (this.services.audience !== 'launcher') this.key.forEach((value, i) => this.seen[joinSide].set(i, value));
    if (joinSide === RIGHT) return rights.add(record);
    const hasMatch = this.canMatch && !rights.isEmpty && (!this.passes || this.somePairPasses(record));
    if (hasMatch) this.matched++;
    if (onlyFilters(node.type))
      return hasMatch === (node.type === 'semi') ? this.push(this.sides[LEFT].rowOf(record), this.place) : undefined;
    if (!hasMatch) return node.type === 'inner' ? undefined : this.pushPair(record, undefined);
    return rights.only === undefined ? this.pushPairs(record) : this.pushPair(record, rights.only);
  };

  private somePairPasses(record: string): boolean {
    const left = this.sides[LEFT].rowOf(record);
    for (let rights = this.rights.lines(), right; !(right = rights.next()).done;) {
      if (this.passes?.(left, this.sides[RIGHT].rowOf(right.value), this.place)) return true;
    }
    return false;
  }

  private pushPairs(left: string | undefined): Wait {
    return pushAll(this.rights.lines(), (right) => this.pushPair(left, right));
  }

  private pushPair(leftRecord: string | undefined, rightRecord: string | undefined): Wait {
    const [left, right] = this.sides;
    if (leftRecord !== undefined) left.read(leftRecord);
    if (rightRecord !== undefined) right.read(rightRecord);
    const missing = leftRecord === undefined ? LEFT : rightRecord === undefined ? RIGHT : undefined;
    const { types } = missing === LEFT ? right : left;
    const key = types === '' ? this.key : this.key.map((value, i) => withType(value, types[i]));
    const row = this.makerFor(missing)(
      missing === LEFT ? NULL : left.values,
      missing === RIGHT ? NULL : right.values,
      key,
    );
    return this.push(missing === undefined ? row : this.sides[missing].missing.complete(row), this.place);
  }

  private makerFor(missing: JoinSide | undefined): RowMaker {
    const { node, sides } = this;
    const [left, right] = [missing === LEFT || sides[LEFT].names, missing === RIGHT || sides[RIGHT].names];
    const latest = this.makers[missing ?? 2];
    if (latest?.left === left && latest.right === right) return latest.make;

    const names = sides.map((side, joinSide) =>
      joinSide === missing ? side.missing.fieldsBeside(sides[1 - joinSide].names) : side.names,
    );
    const example = (): unknown => sides.filter((_, joinSide) => joinSide !== missing).map((side) => side.row);
    const picks = fieldsOfPair(node, this.orders, names, example).map(({ name, from }): Picked => {
      if (from === 'either' && node.hasKeyFirst) return [name, 2, node.keys[LEFT].indexOf(name)];
      const joinSide = from !== 'either' ? from : missing === LEFT ? RIGHT : LEFT;
      return [name, joinSide, joinSide === missing ? 0 : names[joinSide].indexOf(name)];
    });
    const make = pickingMaker(picks);
    this.makers[missing ?? 2] = { make, left, right };
    return make;
  }
}

/** Every field of a missing side takes this value. */
const NULL = [null];

function withType(value: KeyValue, type: string): KeyValue {
  if (typeof value === 'number' && type === WAS_BIGINT) return BigInt(value);
  return typeof value === 'bigint' && type === WAS_OTHER ? Number(value) : value;
}

/** Reads the records of one side. */
class SideReader {
  names: readonly string[] = [];
  readonly values: readonly unknown[];
  /** The letters that follow the row, if any do. */
  types = '';
  readonly missing: MissingSide;
  private latest: string | undefined = undefined;
  /** Only a right row comes again and again. */
  private readonly isRight: boolean;
  private readonly json: RowJson;
  private make = rowMaker([]);

  constructor(node: JoinNode, orders: JoinOrders, joinSide: JoinSide, services: TaskServices) {
    this.isRight = joinSide === RIGHT;
    this.json = rowJsonOf(node, orders, joinSide);
    this.values = this.json.values;
    this.missing = new MissingSide(node, orders, joinSide, services);
  }

  get row(): Row {
    return this.make(this.values);
  }

  /** A row with a list or an object in it is read anew for each pair, so that no two pairs share one. */
  read(record: string): void {
    if (this.isRight && this.json.isFlat && record === this.latest) return;
    this.latest = record;
    const end = record.length - Number(record.charCodeAt(record.length - 1) === TAB);
    let rowEnd = end;
    while (record[rowEnd - 1] === WAS_BIGINT || record[rowEnd - 1] === WAS_OTHER) rowEnd--;
    this.types = rowEnd === end ? '' : record.slice(rowEnd, end);
    ({ names: this.names, make: this.make } = this.json.readValues(record, 2, rowEnd));
  }

  rowOf(record: string): Row {
    this.read(record);
    return this.row;
  }
}

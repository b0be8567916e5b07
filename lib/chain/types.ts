import type { Dataset, RowOf, Selection } from '../input/dataset.ts';
import type { Input } from '../script/task.ts';

/** What a field that rows are grouped, joined or sorted by may hold. */
export type KeyValue = string | number | bigint | boolean | null;

type KeyName<Row> = Row extends object
  ? { [Name in keyof Row & string]-?: Row[Name] extends KeyValue ? Name : never }[keyof Row & string]
  : never;

// Intersecting with keyof makes a union of rows offer only the fields that all of them have.
type KeyField<Row> = KeyName<Row> & keyof Row;
type SortField<Row> = KeyField<Row> | `-${KeyField<Row>}`;

/** Spells a type out, so that errors show a row's fields and not the verbs that made it. */
type Flat<T> = { -readonly [Name in keyof T]: T[Name] } & {};
type OrNull<T> = { [Name in keyof T]: T[Name] | null };
type NoSides = Record<never, never>;

/** The last argument of every callback. */
export interface ChainTask<Side = NoSides> {
  /** The input's name as it was given. It is known until the first shuffle. */
  readonly file: string;
  readonly side: Side;
  /** Adds to a counter that is kept with the result. */
  readonly count: (name: string, amount?: number) => void;
  readonly status: (text: string) => void;
  /** Counts this row as unreadable. `map`, `filter` and `mapAsync` then pass nothing on for it. */
  readonly reject: (reason: string) => never;
}

/** A way to sum up a group's rows. Its members are never set: they carry the types. */
export interface Aggregator<Row = unknown, Result = unknown, Side = NoSides> {
  readonly reads: (row: Row, task: ChainTask<Side>) => void;
  readonly gives: Result;
}

/** Stands for a result whose type follows that of a field. */
export interface TypeOfField<Name extends string, As extends 'sum' | 'extreme'> {
  readonly typeOfField: [Name, As];
}

export type SumOf<Value> = [Extract<Value, bigint>] extends [never] ? number : bigint | 0;

type ResultOf<Result, Row> =
  Result extends TypeOfField<infer Name, infer As>
    ? As extends 'sum'
      ? SumOf<Row[Name & keyof Row]>
      : Row[Name & keyof Row] | null
    : Result;

export type JoinType = 'inner' | 'left' | 'full';

type Joined<Left, Right, On extends keyof Left & keyof Right, Type extends JoinType> = Flat<
  { [Name in On]: Type extends 'full' ? Left[Name] | Right[Name] : Left[Name] } & (Type extends 'full'
    ? OrNull<Omit<Left, On>>
    : Omit<Left, On>) &
    (Type extends 'inner' ? Omit<Right, On> : OrNull<Omit<Right, On>>)
>;

type NoSharedField<Shared> = [Shared] extends [never] ? unknown : { 'both sides have the field': Shared };

type SameKeyTypes<Left, Right, On extends keyof Left & keyof Right> = {
  [Name in On]: [NonNullable<Left[Name]> & NonNullable<Right[Name]>] extends [never] ? Name : never;
}[On] extends infer Unlike
  ? [Unlike] extends [never]
    ? unknown
    : { 'the sides have different types in the field': Unlike }
  : never;

type Each<Returned> = Returned extends Iterable<infer Item> ? Item : Exclude<Returned, null | undefined | void>;
type WithKey<Key, Item> = Item extends unknown ? Flat<Key & Omit<Item, keyof Key>> : never;

/** Rows on their way through a job. Each verb gives new rows, and leaves these as they are. */
export interface Rows<Row, Side = NoSides> {
  map<Next>(fn: (row: Row, task: ChainTask<Side>) => Next): Rows<Next, Side>;
  filter<Kept extends Row>(fn: (row: Row, task: ChainTask<Side>) => row is Kept): Rows<Kept, Side>;
  filter(fn: (row: Row, task: ChainTask<Side>) => unknown): Rows<Row, Side>;
  flatMap<Next>(fn: (row: Row, task: ChainTask<Side>) => Iterable<Next>): Rows<Next, Side>;
  /** `map` with promises, `concurrency` at once in each task (default 8). */
  mapAsync<Next>(
    fn: (row: Row, task: ChainTask<Side>) => Next | PromiseLike<Next>,
    rules?: { concurrency?: number },
  ): Rows<Next, Side>;
  /** Sends lines through a shell command. It runs among copies of `files`, which are relative to the job. */
  pipe(this: Rows<string, Side>, command: string, rules?: { files?: readonly string[] }): Rows<string, Side>;
  /** With no field, there is one group of everything. */
  groupBy<Key extends KeyField<Row> = never>(...fields: Key[]): Groups<Row, Flat<Pick<Row, Key>>, Side>;
  join<Other, OtherSide, On extends KeyField<Row> & KeyField<Other>, Type extends JoinType = 'inner'>(
    other: Rows<Other, OtherSide>,
    rules: { on: On | readonly On[]; type?: Type } & NoInfer<
      NoSharedField<Exclude<keyof Row & keyof Other, On>> & SameKeyTypes<Row, Other, On>
    >,
  ): Rows<Joined<Row, Other, On, Type>, Side & OtherSide>;
  concat<Other, OtherSide>(other: Rows<Other, OtherSide>): Rows<Row | Other, Side & OtherSide>;
  /** In later callbacks, `task.side[name]` is what `load` made of all the rows of `other`. */
  side<Name extends string, Other, OtherSide, Loaded>(
    name: Name,
    other: Rows<Other, OtherSide>,
    load: (rows: Other[], task: ChainTask<Side>) => Loaded,
  ): Rows<Row, Flat<Omit<Side, Name> & Record<Name, Loaded>>>;
  /** `'-name'` is descending. */
  sortBy(...fields: SortField<Row>[]): SortedRows<Row, Side>;
}

export interface SortedRows<Row, Side = NoSides> extends Rows<Row, Side> {
  limit(rows: number): Rows<Row, Side>;
}

export interface OrderedGroups<Row, Key, Side = NoSides> {
  /** Makes a row of each object that `fn` returns or yields. `rows` is streamed, and can be read once. */
  reduce<Returned extends object | null | undefined>(
    fn: (rows: Iterable<Row>, key: Key, task: ChainTask<Side>) => Returned,
  ): Rows<WithKey<Key, Each<Awaited<Returned>>>, Side>;
}

export interface Groups<Row, Key, Side = NoSides> extends OrderedGroups<Row, Key, Side> {
  aggregate<Named extends Record<string, Aggregator<Row, unknown, Side>>>(
    aggregators: Named,
  ): Rows<Flat<Key & { [Name in keyof Named]: ResultOf<Named[Name]['gives'], Row> }>, Side>;
  /** Puts each group's rows in order for `reduce`. `'-name'` is descending. */
  orderBy(...fields: SortField<Row>[]): OrderedGroups<Row, Key, Side>;
}

export type ChainInputs = Readonly<Record<string, Input | Dataset>>;

export type RowOfChainInput<I> =
  I extends Dataset<infer Fields> ? Flat<RowOf<Fields>> : I extends Selection<infer Row> ? Flat<Row> : string;

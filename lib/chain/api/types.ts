import type { Dataset, RowOf, Selection } from '../../input/dataset.ts';
import type { Input } from '../../script/task.ts';
import type { JoinType } from '../graph/nodes.ts';
import type { Flat, Joined, JoinFault, Keyed, KeysOf, Unsigned } from './row-types.ts';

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

type Each<Returned> = Returned extends Iterable<infer Item> ? Item : Exclude<Returned, null | undefined | void>;
type WithKey<Key, Item> = Item extends unknown ? Flat<Key & Omit<Item, keyof Key>> : never;

type AnyRows = { readonly types?: { row: unknown; side: unknown } };
type RowIn<Others> = Others extends { readonly types?: { row: infer Row } } ? Row : never;
type SidesIn<Others> = Others extends [{ readonly types?: { side: infer Side } }, ...infer Rest]
  ? Side & SidesIn<Rest>
  : unknown;

// The names of a row's fields are spelt out each time, as an error then lists them where it would show an alias.

/** Rows on their way through a job. Each verb gives new rows, and leaves these as they are. */
export interface Rows<Row, Side = NoSides> {
  /** Never set: it carries the types. */
  readonly types?: { row: Row; side: Side };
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
  /** These fields, in this order. Straight after an input, only their columns are read. */
  select<Name extends keyof Row & string>(...fields: Name[]): Rows<Flat<Pick<Row, Name>>, Side>;
  /** A row of just these fields for each combination of their values. */
  distinct<Key extends keyof Row & string>(this: Keyed<Key>, ...fields: Key[]): Rows<Flat<Pick<Row, Key>>, Side>;
  /** With no field, there is one group of everything. */
  groupBy<Key extends keyof Row & string = never>(
    this: Keyed<Key>,
    ...fields: Key[]
  ): Groups<Row, Flat<Pick<Row, Key>>, Side>;
  /** `on` is a name that both sides have, a list of those, or pairs such as `{ book: 'id' }`. */
  join<Other, OtherSide, const On extends KeysOf<Row, Other>, Type extends JoinType = 'inner'>(
    other: Rows<Other, OtherSide>,
    rules: {
      on: On;
      type?: Type;
      /** With `'semi'` or `'anti'`, a further test that a pair must pass to be a match. */
      where?: [Type] extends ['semi' | 'anti']
        ? (left: Row, right: Other, task: Pick<ChainTask<Side & OtherSide>, 'side' | 'status'>) => unknown
        : never;
    } & NoInfer<JoinFault<Row, Other, On, Type>>,
  ): Rows<Joined<Row, Other, On, Type>, Side & OtherSide>;
  concat<Others extends AnyRows[]>(...others: Others): Rows<Row | RowIn<Others[number]>, Side & SidesIn<Others>>;
  /** In later callbacks, `task.side[name]` is what `load` made of all the rows of `other`. */
  side<Name extends string, Other, OtherSide, Loaded>(
    name: Name,
    other: Rows<Other, OtherSide>,
    load: (rows: Other[], task: ChainTask<Side>) => Loaded,
  ): Rows<Row, Flat<Omit<Side, Name> & Record<Name, Loaded>>>;
  /** `'-name'` is descending. */
  sortBy<Name extends (keyof Row & string) | `-${keyof Row & string}`>(
    this: Keyed<Unsigned<Name>>,
    ...fields: Name[]
  ): SortedRows<Row, Side>;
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
  /** Never set: it carries the type. */
  readonly types?: { row: Row };
  aggregate<Named extends Record<string, Aggregator<Row, unknown, Side>>>(
    aggregators: Named,
  ): Rows<Flat<Key & { [Name in keyof Named]: ResultOf<Named[Name]['gives'], Row> }>, Side>;
  /** Puts each group's rows in order for `reduce`. `'-name'` is descending. */
  orderBy<Name extends (keyof Row & string) | `-${keyof Row & string}`>(
    this: Keyed<Unsigned<Name>>,
    ...fields: Name[]
  ): OrderedGroups<Row, Key, Side>;
}

export type ChainInputs = Readonly<Record<string, Input | Dataset>>;

export type RowOfChainInput<I> =
  I extends Dataset<infer Fields> ? Flat<RowOf<Fields>> : I extends Selection<infer Row> ? Flat<Row> : string;

import type { KeyValue } from '../encoding/values.ts';
import type { JoinType } from '../graph/nodes.ts';

// The types of the rows that verbs give. A fault becomes a property that the call lacks, and whose name and type say
// what is wrong and in which field, since that is the one kind of message that tsc lets a library word.

/** Spells a type out, so that errors show a row's fields and not the verbs that made it. */
export type Flat<T> = { -readonly [Name in keyof T]: T[Name] } & {};

/** A union of rows offers only the fields that all of them have. */
type FieldOf<Row> = keyof Row & string;

/** Rows whose fields of these names can be keys. A test of `this` works where `Row` is generic, and a conditional type does not. */
export interface Keyed<Key extends string> {
  readonly types?: { row: Record<NoInfer<Key>, KeyValue> };
}

/** `'-count'` → `'count'` */
export type Unsigned<Name extends string> = Name extends `-${infer Field}` ? Field : Name;

export type KeysOf<Left, Right> =
  FieldOf<Left> | readonly FieldOf<Left>[] | { readonly [Name in FieldOf<Left>]?: FieldOf<Right> };

/** For each key field of the left side, that of the right. */
type Pairs<On> = [On] extends [string]
  ? { [Name in On]: Name }
  : On extends readonly string[]
    ? { [Name in On[number]]: Name }
    : On;

/** The keys that have one name on both sides. */
type CommonKeys<On> = { [Name in keyof Pairs<On>]: Name extends Pairs<On>[Name] ? Name : never }[keyof Pairs<On>];

type OrNull<T> = { [Name in keyof T]: T[Name] | null };
type ValueOf<Row, Name> = Row[Name & keyof Row];

type BothSides<Left, Right, Common extends PropertyKey, Type> = Flat<
  {
    [Name in Common]: ValueOf<Left, Name> | ('full' extends Type ? ValueOf<Right, Name> : never);
  } & ('full' extends Type ? OrNull<Omit<Left, Common>> : Omit<Left, Common>) &
    ([Type] extends ['inner'] ? Omit<Right, Common> : OrNull<Omit<Right, Common>>)
>;

export type Joined<Left, Right, On, Type extends JoinType> = Type extends 'semi' | 'anti'
  ? Left
  : BothSides<Left, Right, CommonKeys<On>, Type>;

type Fault<Message extends string, Names> = [Names] extends [never] ? never : Record<Message, Names>;
type FirstFault<Faults> = Faults extends [infer First, ...infer Rest]
  ? [First] extends [never]
    ? FirstFault<Rest>
    : First
  : unknown;

type NoKeys<Row, Names> = Names extends keyof Row ? (Row[Names] extends KeyValue ? never : Names) : never;

/** A number and a bigint can be equal. */
type Comparable<Value> = Value extends number | bigint ? number : NonNullable<Value>;
type UnlikeKeys<Left, Right, Of> = {
  [Name in keyof Of]: [Comparable<ValueOf<Left, Name>> & Comparable<ValueOf<Right, Of[Name]>>] extends [never]
    ? Name
    : never;
}[keyof Of];

export type JoinFault<Left, Right, On, Type extends JoinType> = FirstFault<
  [
    Fault<'the left side has no field', Exclude<keyof Pairs<On>, keyof Left>>,
    Fault<'the right side has no field', Exclude<Pairs<On>[keyof Pairs<On>], keyof Right>>,
    Fault<
      'a key cannot be a list or an object',
      NoKeys<Left, keyof Pairs<On>> | NoKeys<Right, Pairs<On>[keyof Pairs<On>]>
    >,
    Fault<'the sides have different types in the field', UnlikeKeys<Left, Right, Pairs<On>>>,
    [Type] extends ['semi' | 'anti']
      ? never
      : Fault<'both sides have the field', Exclude<keyof Left & keyof Right, CommonKeys<On>>>,
  ]
>;

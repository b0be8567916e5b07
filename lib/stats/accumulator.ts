/** Something that crosses the shuffle as JSON and absorbs others of its kind, in any order, to the same result. */
export interface Accumulator<State = unknown> {
  toJSON(): State;
  merge(state: State): void;
}

export type StateOf<A extends Accumulator> = ReturnType<A['toJSON']>;

/** Something that crosses the shuffle as JSON and absorbs others of its kind, in any order, to the same result. */
export interface Accumulator<State = unknown> {
  toJSON(): State;
  merge(state: State): void;
}

export type StateOf<A extends Accumulator> = ReturnType<A['toJSON']>;

export function notAState(kind: string, state: unknown): TypeError {
  return new TypeError(
    `a ${kind} cannot merge ${JSON.stringify(state)}. Merge the kind of accumulator that was emitted, and add() numbers.`,
  );
}

import type { PlannedStep } from '../job/steps.ts';
import type { JoinSeen, Note } from '../protocol/notes.ts';

/** What one step of a run did. */
export interface StepStats {
  step: string;
  /** Of a chain, its input and verbs. Of any other job, its scripts. */
  verbs: string;
  rowsIn: number;
  rowsOut: number;
  shuffledBytes: number;
  /** The share of those that the busiest reducer read, from 0 to 1. Null for a step with no shuffle. */
  largestReducerShare: number | null;
  seconds: number;
  joins: JoinStats[];
}

export interface JoinStats {
  /** The call, such as `join(city; inner)`. */
  join: string;
  how: string;
  leftRows: number;
  /** How many of those had a match. */
  matched: number;
}

interface StepTally {
  step: PlannedStep;
  seconds: number;
  read: number;
  wrote: { mapper: number; reducer: number };
  reducerBytes: number[];
}

interface JoinTally {
  left: number;
  matched: number;
  /** Of a left side that every task held: its rows, and a bit for each that any task matched. */
  held?: { rows: number; matched: Buffer };
}

/** Adds up what the tasks noted of their work. It depends on how the job ran, so none of it is in the manifest. */
export class Stats {
  private readonly steps = new Map<number, StepTally>();
  private readonly joins = new Map<number, JoinTally>();

  addStep(step: PlannedStep, seconds: number): void {
    this.steps.set(step.number, { step, seconds, read: 0, wrote: { mapper: 0, reducer: 0 }, reducerBytes: [] });
  }

  /** `isRepeat` marks the notes of a step that ran again, whose joins have been counted. */
  add(step: number, note: Note, isRepeat: boolean): void {
    const tally = this.steps.get(step);
    if (!tally) return;
    if (note.kind === 'read' && !note.side) tally.read += note.rows;
    else if (note.kind === 'join' && !isRepeat) this.addJoin(note);
    else if (note.kind === 'task') {
      tally.wrote[note.role] += note.rows;
      if (note.role === 'reducer') tally.reducerBytes.push(note.bytesRead);
    }
  }

  list(): StepStats[] {
    const tallies = [...this.steps.values()];
    const rowsOut = ({ step, wrote }: StepTally): number => (step.reducers > 0 ? wrote.reducer : wrote.mapper);
    return tallies.map((tally) => {
      const { step, seconds, read, reducerBytes } = tally;
      const before = tallies.filter((each) => step.inputs.includes(each.step.output));
      const shuffledBytes = reducerBytes.reduce((total, bytes) => total + bytes, 0);
      const largest = reducerBytes.reduce((most, bytes) => Math.max(most, bytes), 0);
      return {
        step: step.name,
        verbs: [...(step.mappers ?? []), step].map(({ verbs }) => verbs).join(', '),
        rowsIn: before.reduce((total, each) => total + rowsOut(each), read),
        rowsOut: rowsOut(tally),
        shuffledBytes,
        largestReducerShare: shuffledBytes > 0 ? largest / shuffledBytes : null,
        seconds,
        joins: (step.joins ?? []).map(({ id, call, how }) => ({ join: call, how, ...this.matchesOf(id) })),
      };
    });
  }

  private addJoin({ join, left, matched, held }: JoinSeen): void {
    const tally = this.joins.get(join) ?? { left: 0, matched: 0 };
    this.joins.set(join, tally);
    tally.left += left;
    tally.matched += matched;
    if (!held) return;
    const bits = Buffer.from(held.matched, 'base64');
    tally.held?.matched.forEach((byte, at) => (bits[at] |= byte));
    tally.held = { rows: held.rows, matched: bits };
  }

  private matchesOf(id: number): Pick<JoinStats, 'leftRows' | 'matched'> {
    const { left = 0, matched = 0, held } = this.joins.get(id) ?? {};
    let heldMatches = 0;
    for (const byte of held?.matched ?? []) for (let bits = byte; bits > 0; bits &= bits - 1) heldMatches++;
    return { leftRows: left + (held?.rows ?? 0), matched: matched + heldMatches };
  }
}
